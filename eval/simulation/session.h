#pragma once

#include "eval/simulation/exact.h"
#include "eval/simulation/quantile.h"
#include "eval/simulation/release_plan.h"
#include "eval/simulation/request.h"
#include "eval/simulation/runner.h"

namespace failtime::eval::sim {

/// What the runs of one simulation share.
struct Session {
  Session(const Request& asked, Journal& kept, Timeshare& shares, const Budget& limits)
      : request(asked),
        budget(limits),
        journal(kept),
        timeshare(shares),
        quantiles(limits),
        runner(asked.seed, kept, limits) {}

  /// Empty if the exact methods cannot do it. The journal remembers that, so that a part which was sampled is
  /// resumed even by a version that could solve it.
  template <class Work>
  auto solve(const System& system, Ask ask, Work work) -> std::optional<decltype(work())> {
    const std::string key = key_of_attempt(system, ask);
    if (journal.runs.contains(key)) return std::nullopt;
    auto solved = try_exactly(work);
    solved ? note_solved(system, ask) : void(journal.runs[key]);
    return solved;
  }

  /// A run whose result counts, for as long as the request says. `error` gives the largest relative error so
  /// far. `cost` is the work of one sample, in elements visited, by which the usual number of samples is
  /// lowered.
  [[nodiscard]] Progress estimate(Job job, double cost, const std::function<double(const Progress&)>& error);
  /// A run that only steers.
  [[nodiscard]] Progress pilot(Job job, std::uint64_t samples);
  [[nodiscard]] std::uint64_t planned_samples(double cost) const;

  void name_method(const std::string& method);
  void note(const std::string& text);

  const Request& request;
  const Budget& budget;
  Journal& journal;
  Timeshare& timeshare;
  Quantiles quantiles;
  Runner runner;
  Simulation result;
  /// Format 1 may have sampled an MTTF or a long run that is now solved. That would be its last run.
  bool doubts_last_run = false;

 private:
  [[nodiscard]] std::string key_of_attempt(const System& system, Ask ask);
  void note_solved(const System& system, Ask ask);

  std::size_t attempts_ = 0;
};

/// Short blocks let few samples of a large system be shared out.
[[nodiscard]] constexpr std::size_t block_for(double cost) { return cost > 2000 ? 64 : 2048; }

}  // namespace failtime::eval::sim

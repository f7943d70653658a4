#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/budget.h"
#include "eval/simulation/random.h"

namespace failtime::eval::sim {

/// How far one run has got.
struct Progress {
  std::uint64_t samples = 0;
  std::vector<double> sums;
};

/// The runs of a simulation so far, in order. All else follows from them and the request.
struct Journal {
  std::vector<Progress> runs;
  /// Told when there is more to keep, and whether the work is about to stop.
  std::function<void(const std::vector<Progress>&, bool is_last)> keep;
};

/// Adds what some samples show to the sums.
using Worker =
    std::function<void(Stream stream, std::uint64_t first, std::size_t count, std::span<double> sums)>;

struct Job {
  std::size_t width;  ///< How many sums.
  std::size_t block;  ///< How many samples are summed by themselves.
  std::function<Worker()> make_worker;
  std::uint64_t most_samples;
  /// If set, it is asked at fixed counts of samples: the error so far, over the one that is wanted.
  std::function<double(const Progress&)> excess{};
};

/// Shares out blocks of samples among threads and processes. Blocks are added up in their order, so the sums
/// do not depend on who did which, or on where the work was interrupted.
class Runner {
 public:
  Runner(std::uint64_t seed, Journal journal, const Budget& budget)
      : seed_(seed), journal_(std::move(journal)), budget_(budget) {}

  [[nodiscard]] Progress run(const Job& job);
  /// For work that is not shared out.
  [[nodiscard]] Stream new_stream() { return {seed_, streams_++}; }
  void finish() const;

 private:
  class Crew;

  std::uint64_t seed_, streams_ = 0;
  std::size_t runs_ = 0;
  Journal journal_;
  const Budget& budget_;
};

}  // namespace failtime::eval::sim

#pragma once

#include "eval/simulation/quantile.h"
#include "eval/simulation/request.h"
#include "eval/simulation/runner.h"

namespace failtime::eval::sim {

/// What the runs of one simulation share.
struct Session {
  Session(const Request& asked, Journal journal, const Budget& limits)
      : request(asked), budget(limits), quantiles(limits), runner(asked.seed, std::move(journal), limits) {}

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
  Quantiles quantiles;
  Runner runner;
  Simulation result;
};

/// Short blocks let few samples of a large system be shared out.
[[nodiscard]] constexpr std::size_t block_for(double cost) { return cost > 2000 ? 64 : 2048; }

}  // namespace failtime::eval::sim

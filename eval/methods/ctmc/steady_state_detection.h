#pragma once

#include <optional>
#include <vector>

#include "eval/methods/ctmc/elimination.h"

namespace failtime::eval {

/// How far apart, in roundings, the outlooks of all states may be when a process counts as settled.
constexpr double kSettledRoundings = 8192;

/// Steps a process without clocks backwards, for the outlook from every state. Once that is the same from
/// all, it stays so, whatever the time: the chance to be down or, if the process never recovers, its hazard.
template <class Real>
class SteadyStateDetection {
 public:
  SteadyStateDetection(const Generator<Real>& generator, bool recovers, const Budget& budget);

  /// Empty if that takes more steps.
  [[nodiscard]] std::optional<Probability<Real>> at(const Real& time, std::size_t most_steps);
  [[nodiscard]] std::optional<LongRun<Real>> long_run();

 private:
  void take_step();
  [[nodiscard]] bool is_settled() const;
  [[nodiscard]] Probability<Real> after(const Probability<Real>& chance, const Real& log_survival) const;
  [[nodiscard]] std::optional<Probability<Real>> mix(const Real& mean, std::size_t most_steps);

  const Generator<Real>& generator_;
  bool recovers_;
  const Budget& budget_;
  std::vector<Tally<Real>> outlooks_, next_;  // For each state.
  std::vector<Tally<Real>> from_start_;       // For each number of steps.
  std::optional<Real> hazard_;                // For each step, once it has settled.
};

}  // namespace failtime::eval

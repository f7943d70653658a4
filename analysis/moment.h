#pragma once

#include <unordered_map>

#include "base/budget.h"
#include "core/system/system.h"
#include "eval/plan/results.h"

// For the analyses that look at a system at one time.

namespace failtime::eval {

/// Whether no component's probability changes with time.
[[nodiscard]] bool is_timeless(const System& system);

/// A round time at which the first failures of the system have happened.
[[nodiscard]] Rational choose_time(const System& system, const Budget& budget);

/// Of each component by itself, active from the start.
class ComponentChances {
 public:
  ComponentChances(const System& system, Time time, const Budget& budget)
      : system_(system), time_(std::move(time)), budget_(budget) {}
  [[nodiscard]] const Probability<ExtendedDouble>& operator()(NodeId component);

 private:
  const System& system_;
  Time time_;
  const Budget& budget_;
  std::unordered_map<std::uint32_t, Probability<ExtendedDouble>> known_;
};

}  // namespace failtime::eval

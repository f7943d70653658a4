#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/budget.h"
#include "core/system/system.h"
#include "eval/plan/results.h"

namespace failtime::eval {

/// How likely each level of performance is at one time.
struct LevelDistribution {
  struct Entry {
    Rational level;
    Value probability, at_least;
  };
  Time time;
  std::vector<Entry> entries;  ///< The highest level first.
  Value mean;
};

/// By universal generating functions, once for each level of an element that is shared.
[[nodiscard]] std::vector<LevelDistribution> find_performance(const System& system,
                                                              std::span<const Time> times,
                                                              std::optional<int> digits,
                                                              const Budget& budget);

}  // namespace failtime::eval

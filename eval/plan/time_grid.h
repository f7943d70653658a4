#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/system/system.h"
#include "eval/plan/evaluator.h"
#include "eval/plan/results.h"

namespace failtime::eval {

/// The end of the shortest table that stops before failure is certain. Nothing is known past it.
class KnownTime {
 public:
  explicit KnownTime(const System& system);

  /// Throws an `EngineError` if the time is past the end.
  void check(const Time& time) const;
  /// The same for the mean time to failure, which a system that can mend does not have here.
  void check_mean() const;
  /// The times by which a hundredth and all but a hundredth of the failures after time 0 have happened.
  /// Empty if there are none.
  [[nodiscard]] std::optional<std::pair<double, double>> lifespan(Evaluator<ExtendedDouble>& evaluator) const;
  [[nodiscard]] const Time& end() const { return end_; }

 private:
  /// An element, as a message names it.
  struct Culprit {
    std::string mention;
    Place place;
  };

  void find_end(const System& system);

  Time end_;
  std::optional<Culprit> component_, reversible_, formula_;
};

/// About ten round times that cover a lifespan, none past `end`.
[[nodiscard]] std::vector<Time> round_times(std::pair<double, double> lifespan, const Time& end);

}  // namespace failtime::eval

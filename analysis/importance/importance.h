#pragma once

#include <string>
#include <vector>

#include "analysis/importance/estimate.h"
#include "base/budget.h"
#include "core/system/system.h"
#include "eval/plan/results.h"

namespace failtime::eval {

struct Importance {
  struct Component {
    std::string name, label;
    /// The first and the fourth take it to be active from the start, and free of restrictions and
    /// dependencies.
    Estimate probability, birnbaum, criticality, fussell_vesely, achievement, reduction;
    /// Fussell and Vesely's measure; and the probabilities that it is failed, if the top is and at all.
    std::optional<Estimate> fv{}, diagnostic{}, failed{};
  };
  /// Why there is no `fv`.
  enum class Obstacle : std::uint8_t { None, Dynamic, Negation, Cost };

  ExtendedDouble unreliability;  ///< With repair, the unavailability.
  bool is_dynamic = false, order_matters = false, has_repair = false;
  Obstacle fv_obstacle = Obstacle::None;
  std::vector<Component> components;
};

/// What may be spent on the measures that can be missing.
enum class ImportanceEffort : std::uint8_t { Nothing, Proportionate, AllForFv };

/// Of each component that the top depends on, in no particular order.
[[nodiscard]] Importance find_importance(const System& system, const Time& time, ImportanceEffort effort,
                                         const Budget& budget);

}  // namespace failtime::eval

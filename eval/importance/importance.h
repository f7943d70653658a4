#pragma once

#include <string>
#include <vector>

#include "core/budget.h"
#include "core/system.h"
#include "eval/importance/estimate.h"
#include "eval/results.h"

namespace failtime::eval {

struct Importance {
  struct Component {
    std::string name;
    Estimate probability, birnbaum, criticality, fussell_vesely, achievement, reduction;
  };
  Wide unreliability;  ///< With repair, the unavailability.
  bool is_dynamic = false, order_matters = false, has_repair = false;
  std::vector<Component> components;
};

/// Of each component that the top depends on, in no particular order.
[[nodiscard]] Importance find_importance(const System& system, const Time& time, const Budget& budget);

}  // namespace failtime::eval

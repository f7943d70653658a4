#pragma once

#include <vector>

#include "analysis/importance/influence.h"
#include "base/budget.h"
#include "core/system/system.h"
#include "eval/plan/results.h"

namespace failtime::eval {

/// Whether it is a component that a user may act on.
[[nodiscard]] inline bool has_importance(const System& system, NodeId id) {
  return system.kind(id) == Kind::Component && !system.name(id).empty() && !system.lifetime(id).is_house;
}

/// For each node, the first component with importance that a symmetry of the whole system exchanges it with;
/// or itself. Their measures are the same.
[[nodiscard]] NodeMap<NodeId> find_representatives(const System& system, const Budget& budget);

struct Interventions {
  struct Effect {
    NodeId component;
    Influence influence;
    Estimate gain;  ///< How much less likely the top is to have failed if the component never does.
    NodeId representative = kNoNode;
  };
  Probability<ExtendedDouble> chance;
  std::vector<Effect> effects;
  bool order_matters = false;
};

/// Solves a dynamic system as it is, and for each component with that one failed from the start, and never
/// failing.
[[nodiscard]] Interventions intervene(const System& system, const Time& time, const Budget& budget);

}  // namespace failtime::eval

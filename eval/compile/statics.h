#pragma once

#include <functional>
#include <vector>

#include "base/budget.h"
#include "eval/compile/module_tree.h"
#include "eval/compile/part_store.h"
#include "eval/compile/planner.h"

namespace failtime::eval {

/// A dynamic module as the static gates see it.
struct SolvedModule {
  PartId part;
  std::vector<NodeId> outputs;  ///< In the order of the bits of the part's patterns.
};

/// Joins components and dynamic modules through the static gates above them, and returns the part for the
/// top: a formula for a gate over independent inputs, and a decision diagram where some are shared.
[[nodiscard]] PartId plan_statics(const Decomposition& split, const ModuleTree& module_tree,
                                  const std::vector<SolvedModule>& modules,
                                  const std::function<PartId(NodeId)>& part_of_component,
                                  const PlanOptions& options, PartStore& store, const Budget& budget);

}  // namespace failtime::eval

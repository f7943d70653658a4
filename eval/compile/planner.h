#pragma once

#include <limits>
#include <memory>
#include <optional>

#include "base/budget.h"
#include "base/limits.h"
#include "core/system/system.h"
#include "eval/methods/reductions.h"
#include "eval/plan/plan.h"

namespace failtime::eval {

class PartStore;

struct PlanOptions {
  Reductions reductions;
  /// The latest time of interest, which tells a partial exploration which paths are likely.
  double horizon = std::numeric_limits<double>::infinity();
  /// The steps of which each attempt at a chain gets a share before bounds must do. A time limit replaces
  /// them.
  std::size_t most_steps = kMostChainSteps;
  /// The steps that the orders of one diagram get together before bounds must do.
  std::size_t most_diagram_steps = kMostDiagramSteps;
  bool allows_bounds = true;  ///< If not, a part that is too large is refused.
  /// Where the plans of several targets keep their parts, so that what they share is built once.
  std::shared_ptr<PartStore> store{};
};

/// Decides how each part of a system is solved, and builds its diagrams and chains.
[[nodiscard]] Plan make_plan(const System& system, const PlanOptions& options, const Budget& budget);

/// A plan that is a single chain. Empty if a law is not Markovian, or the chain is too large.
[[nodiscard]] std::optional<Plan> plan_as_one_chain(const System& system, const PlanOptions& options,
                                                    const Budget& budget);

}  // namespace failtime::eval

#pragma once

#include <limits>
#include <optional>

#include "base/budget.h"
#include "eval/methods/automaton/dynamic_module.h"
#include "eval/methods/automaton/markov_automaton.h"
#include "eval/methods/reductions.h"

namespace failtime::eval {

/// How much one exploration may take before it gives up.
struct Effort {
  std::size_t steps;
  double deadline = std::numeric_limits<double>::infinity();  ///< In the budget's elapsed seconds.
};

/// The whole chain of a dynamic module whose components are all Markovian. Empty if it is too large.
[[nodiscard]] std::optional<MarkovAutomaton> explore(const DynamicModule& module,
                                                     const Reductions& reductions, Effort effort,
                                                     const Budget& budget);

/// As much of the chain as the effort allows, with the paths that are likeliest up to `horizon` first.
[[nodiscard]] MarkovAutomaton explore_likeliest(const DynamicModule& module, const Reductions& reductions,
                                                Effort effort, double horizon, const Budget& budget);

}  // namespace failtime::eval

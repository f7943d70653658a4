#pragma once

#include <vector>

#include "core/system.h"
#include "eval/simulation/quantile.h"

// When a history with repair can stand for the long run.

namespace failtime::eval::sim {

/// A time by which each component has forgotten the start, if it runs all the time, and at which all periodic
/// inspections coincide.
[[nodiscard]] double settling_time(const System& system, Quantiles& quantiles);

/// The components that remember the start until they have failed: those that fail for good, and those that
/// wear only while others let them.
[[nodiscard]] std::vector<NodeId> find_laggards(const System& system);

/// Whether it is a Markov block that can recover, with a state that it leaves for good.
[[nodiscard]] bool has_passing_states(const Lifetime& lifetime);

}  // namespace failtime::eval::sim

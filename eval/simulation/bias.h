#pragma once

#include <span>
#include <vector>

#include "core/system/system.h"
#include "eval/simulation/quantile.h"

// How far the average over a late stretch can still be from the long run, by renewal theory. A heavy tail
// keeps lives out of the stretch that are longer than all time before it. A life of nearly one length keeps
// its rhythm.

namespace failtime::eval::sim {

/// The repaired components whose law has a memory.
[[nodiscard]] std::vector<NodeId> find_wearing(const System& system);

struct Bias {
  double share = 0;  ///< Relative, for the unavailability, the availability and the frequency alike.
  NodeId cause = kNoNode;
};

/// `ages` says how much time has passed for each of `wearing` when the stretch begins, at its own pace.
[[nodiscard]] Bias bias_of_long_run(const System& system, std::span<const NodeId> wearing,
                                    std::span<const double> ages, Quantiles& quantiles);

}  // namespace failtime::eval::sim

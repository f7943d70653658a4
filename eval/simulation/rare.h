#pragma once

#include "eval/simulation/layout.h"
#include "eval/simulation/session.h"

namespace failtime::eval::sim {

/// Importance sampling at each of some sorted times. A pilot saw a failure by those from `first_seen` on.
/// `cost` is that of a direct sample.
[[nodiscard]] std::vector<ProbabilityInterval> sample_rare(const Layout& layout,
                                                           const std::vector<Time>& times,
                                                           std::size_t first_seen, double cost,
                                                           Session& session);

}  // namespace failtime::eval::sim

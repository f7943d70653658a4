#pragma once

#include "core/system/system.h"
#include "eval/simulation/session.h"

namespace failtime::eval::sim {

/// The outlook of the top at each time, sorted and distinct. The independent parts under the static gates at
/// the top are solved exactly where they can be, and else each is sampled by itself. With `is_collapsed`,
/// what can mend counts at each time, and not by its first failure.
[[nodiscard]] std::vector<ProbabilityInterval> solve_or_sample(const System& system,
                                                               const std::vector<Time>& times,
                                                               bool is_collapsed, Session& session);

}  // namespace failtime::eval::sim

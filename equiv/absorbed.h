#pragma once

#include <vector>

#include "base/budget.h"
#include "core/system/system.h"

namespace failtime::equiv {

/// The components that are wired to the top but cannot change it, as B in `or(A, and(A, B))`. Finds
/// none under dynamic elements, nor in a system whose diagram is large.
[[nodiscard]] std::vector<NodeId> find_absorbed(const System& system, const Budget& budget);

}  // namespace failtime::equiv

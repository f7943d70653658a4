#pragma once

#include "core/system/system.h"

namespace failtime {

/// Whether any component can work again after it has failed, or anything is inspected.
[[nodiscard]] bool has_repair(const Graph& graph);

/// Tells the components that an inspection lists that their repair waits for it.
void mark_inspected(Graph& graph, Diagnostics& diagnostics);

/// The elements that can work again: repaired components, what is above them, and spare gates to which
/// those can leave a spare.
[[nodiscard]] NodeMap<bool> find_reversible(const System& system);

/// An inspection, or a dynamic element over something that is repaired; none if there is neither.
[[nodiscard]] NodeId find_repaired_dynamics(const System& system);

/// Reports the constructs that have no established meaning under repair.
void check_repair(const System& system, Diagnostics& diagnostics);

/// The same, but no failure is ever mended.
[[nodiscard]] Lifetime without_repair(Lifetime lifetime);
[[nodiscard]] System without_repair(const System& system);

}  // namespace failtime

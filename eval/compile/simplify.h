#pragma once

#include "core/system/system.h"
#include "eval/compile/constants.h"

namespace failtime::eval {

/// The elements that reach the top through `or` gates alone, so that their failure is the top's.
[[nodiscard]] NodeMap<bool> find_single_points_of_failure(const System& system);

/// The system without the elements that are marked, which nothing that stays may list.
[[nodiscard]] System without(System system, const NodeMap<bool>& dropped);

/// The system without the static gates and components that are under neither the top nor a dynamic element.
[[nodiscard]] System without_loose_gates(System system);

/// The system without what cannot affect its top.
[[nodiscard]] System prune(System system);

/// Also folds constants, turns hot spare gates into `and` gates, and merges nested gates of one kind. The
/// nodes that stay keep their order, which decides between rivals for a spare.
[[nodiscard]] System simplify(System system, Constants constants);

}  // namespace failtime::eval

#pragma once

#include "core/system/system.h"

namespace failtime::eval {

/// Rewrites "the trigger fails the dependent" as "the dependent is its own failure or the trigger"
/// wherever nothing can tell that the two now fail in one step.
///
/// With `expose_coins` a `pdep` is rewritten too, with a component for its coin. That coin is known
/// from time 0, which is wrong only if the order of other dependencies is chosen with it in view.
[[nodiscard]] System dependencies_to_gates(System system, bool expose_coins);

/// The same system, in which the coin of each `pdep` is a component with the name of the dependency.
[[nodiscard]] System with_coins_as_events(const System& system);

}  // namespace failtime::eval

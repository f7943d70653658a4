#pragma once

#include "core/system/system.h"

namespace failtime::eval {

/// Takes a component that fails every spare of a pool out of those spares. Once it has failed, a
/// gate of the pool fails with its primary; until then it changes nothing. Pools that have only
/// such components in common can then be solved apart.
[[nodiscard]] System lift_spare_causes(System system);

}  // namespace failtime::eval

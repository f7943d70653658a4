#pragma once

#include "core/system/system.h"

namespace failtime::eval {

/// Throws an `EngineError` unless the inputs of every gate that matters are independent, and spares are
/// static.
void require_independence(const System& system);

}  // namespace failtime::eval

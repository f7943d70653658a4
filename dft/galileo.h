#pragma once

#include <string>

#include "core/system/system.h"

namespace failtime::dft {

/// The system in the plain form that Storm reads: one flat statement for each element, and numbers only.
/// Throws an `EngineError` that names what Storm's Galileo cannot say, and warns of what had to change.
[[nodiscard]] std::string write_galileo(const System& system, Diagnostics& diagnostics);

}  // namespace failtime::dft

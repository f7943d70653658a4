#pragma once

#include <string>

#include "core/system/system.h"

namespace failtime::formats {

/// The system as one Open-PSA fault tree, with its families, parameters and common causes spelled out.
/// Throws an `EngineError` that names what the format cannot say, and warns of what had to change.
[[nodiscard]] std::string write_open_psa(const System& system, Diagnostics& diagnostics);

}  // namespace failtime::formats

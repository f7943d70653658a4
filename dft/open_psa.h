#pragma once

#include <string>

#include "core/system.h"

namespace failtime::dft {

/// The system as one Open-PSA fault tree, with its families, parameters and common causes spelled out.
/// Throws a `Refusal` that names what the format cannot say, and warns of what had to change.
[[nodiscard]] std::string write_open_psa(const System& system, Diagnostics& diagnostics);

}  // namespace failtime::dft

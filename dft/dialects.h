#pragma once

#include "core/system/system.h"

namespace failtime::dft {

/// Warns where Storm would read the same tree differently, and give another number.
void warn_of_dialects(const System& system, Diagnostics& diagnostics);

}  // namespace failtime::dft

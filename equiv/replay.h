#pragma once

#include <string_view>
#include <vector>

#include "equiv/logic.h"
#include "equiv/verdict.h"

namespace failtime::equiv {

/// Plays the failures on both systems with the step function, which shares nothing with the search
/// that found them, and records where each system ends up.
[[nodiscard]] Counterexample replay(const Logic& first, const Logic& second,
                                    const std::vector<std::string_view>& failures);

}  // namespace failtime::equiv

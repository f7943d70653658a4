#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/budget.h"

namespace failtime::report {

/// What a program writes for this input; empty if it is not installed. Throws an `EngineError` if it fails,
/// or after stopping it at the budget's time limit.
[[nodiscard]] std::optional<std::string> run_filter(std::vector<std::string> command,
                                                    const std::string& input, const Budget& budget);

}  // namespace failtime::report

#pragma once

#include <optional>
#include <string>

#include "core/model.h"
#include "equiv/matching.h"

namespace failtime::equiv {

/// Histories of failures say all about static gates, whatever is repaired. Under inspections and dynamic
/// gates they do not, and the two systems must be built alike. Returns why they cannot be called equivalent.
[[nodiscard]] std::optional<std::string> find_repair_obstacle(const System& first, const System& second,
                                                              const Rules& rules);

/// Whether a repair, at some values of the parameters, could act under a dynamic gate.
[[nodiscard]] bool may_repair_dynamically(const Model& model, const Term& top);

}  // namespace failtime::equiv

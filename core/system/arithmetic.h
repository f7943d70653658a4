#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "core/system/expression.h"

namespace failtime {

/// The name of the time in a formula for an unavailability.
constexpr std::string_view kTimeName = "time";

/// Applies an operator or a function to the values of its operands. Empty if one of those is. An
/// operation without a result throws std::domain_error.
[[nodiscard]] std::optional<Rational> evaluate_operation(
    const Expression& expression, const std::function<std::optional<Rational>(const Expression&)>& value_of);

}  // namespace failtime

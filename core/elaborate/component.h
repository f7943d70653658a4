#pragma once

#include <optional>

#include "base/budget.h"
#include "core/ast/model.h"
#include "core/ast/scope.h"
#include "core/system/lifetime.h"
#include "core/system/performance.h"

namespace failtime {

/// The lifetime of a component at the scope's present indices. Empty if a mistake was reported.
[[nodiscard]] std::optional<Lifetime> evaluate_lifetime(const ComponentTerm& component, Scope& scope,
                                                        Diagnostics& diagnostics, const Budget& budget);

/// Its performance levels, rising; none if it has neither `levels` nor `capacity`, or after a mistake.
[[nodiscard]] std::vector<Level> evaluate_levels(const LawTerm& life, Scope& scope, Diagnostics& diagnostics);

/// The value of an argument, if it lies in the range of its quantity.
[[nodiscard]] std::optional<Rational> evaluate_quantity(Quantity quantity, const Expression& expression,
                                                        Scope& scope, Diagnostics& diagnostics);

}  // namespace failtime

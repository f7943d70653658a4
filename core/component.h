#pragma once

#include <optional>

#include "core/budget.h"
#include "core/lifetime.h"
#include "core/model.h"
#include "core/performance.h"
#include "core/scope.h"

namespace failtime {

/// The lifetime of a component at the scope's present indices. Empty if a mistake was reported.
[[nodiscard]] std::optional<Lifetime> evaluate_lifetime(const ComponentTerm& component, Scope& scope,
                                                        Diagnostics& diagnostics, const Budget& budget);

/// Its performance levels, rising; none if it has neither `levels` nor `capacity`, or after a mistake.
[[nodiscard]] std::vector<Level> evaluate_levels(const LawTerm& life, Scope& scope, Diagnostics& diagnostics);

/// The value of an argument, if it lies in the range of its quantity.
[[nodiscard]] std::optional<Number> evaluate_quantity(Quantity quantity, const Expression& expression,
                                                      Scope& scope, Diagnostics& diagnostics);

}  // namespace failtime

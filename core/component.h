#pragma once

#include <optional>

#include "core/lifetime.h"
#include "core/model.h"
#include "core/scope.h"

namespace failtime {

/// The lifetime of a component at the scope's present indices. Empty if a mistake was reported.
[[nodiscard]] std::optional<Lifetime> evaluate_lifetime(const ComponentTerm& component, Scope& scope,
                                                        Diagnostics& diagnostics);

/// The value of an argument, if it lies in the range of its quantity.
[[nodiscard]] std::optional<Number> evaluate_quantity(Quantity quantity, const Expression& expression,
                                                      Scope& scope, Diagnostics& diagnostics);

}  // namespace failtime

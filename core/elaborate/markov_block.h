#pragma once

#include <optional>

#include "base/budget.h"
#include "core/ast/scope.h"

namespace failtime {

/// The process of a Markov block, named with its arguments. Empty if a mistake was reported.
[[nodiscard]] std::optional<Ctmc> evaluate_block(const Expression& call, Scope& scope,
                                                 Diagnostics& diagnostics, const Budget& budget);

}  // namespace failtime

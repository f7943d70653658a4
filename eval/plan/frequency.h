#pragma once

#include <optional>

#include "base/budget.h"
#include "eval/plan/plan.h"
#include "eval/plan/results.h"

namespace failtime::eval {

/// How often the top of a plan without negation fails in the long run: each process counts with its own
/// frequency, times the chance that the top then depends on it.
[[nodiscard]] Value find_frequency(const Plan& plan, const Binding& binding, std::optional<int> digits,
                                   const Budget& budget);

}  // namespace failtime::eval

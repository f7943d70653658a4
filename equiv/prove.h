#pragma once

#include "base/budget.h"
#include "equiv/matching.h"
#include "equiv/parametric/subject.h"

namespace failtime::equiv {

/// Compares two models, for all parameter values where it can. With `needs_all` nothing less counts as
/// equivalent: it then looks for values at which they differ, or else has no verdict.
[[nodiscard]] Comparison prove(const Both<Subject>& subjects, const Rules& rules, bool needs_all,
                               const Budget& budget);

}  // namespace failtime::equiv

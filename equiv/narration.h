#pragma once

#include "equiv/decide.h"

namespace failtime::equiv {

/// Plays the failures of a finding on both systems once more, and says what happens at each.
[[nodiscard]] Counterexample narrate(CounterexampleChecker& checker, const Finding& finding);

/// Why a component does not age, or that it is active or dormant.
[[nodiscard]] std::string_view describe(Pace::Cause cause);

}  // namespace failtime::equiv

#pragma once

#include "analysis/cuts/sequences.h"
#include "eval/plan/results.h"

namespace failtime::eval {

/// The probability that a sequence has happened by a time, if the other components of the dynamic module
/// never fail.
[[nodiscard]] ExtendedDouble likelihood(const DynamicModule& module, const Sequences& all,
                                        const Sequence& sequence, const Time& time, const Budget& budget);

}  // namespace failtime::eval

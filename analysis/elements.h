#pragma once

#include "base/budget.h"
#include "core/system/system.h"
#include "eval/plan/results.h"

namespace failtime::eval {

/// How likely any element is to be failed at a time, in its place in the system: a spare waits, and a
/// dependency strikes, as they do for the top. The system is taken to run on after its top has failed.
[[nodiscard]] Evaluation evaluate_element(const System& system, NodeId element, const Time& time,
                                          const Budget& budget);

}  // namespace failtime::eval

#pragma once

#include <string>

#include "equiv/matching.h"
#include "equiv/parametric/subject.h"

// A certificate is a script that is unsatisfiable only if two models are equivalent. It restates the
// meaning of the gates on purpose, and uses nothing of the proofs.

namespace failtime::equiv {

/// For two expanded systems. Throws an `EngineError` for a dependency that a restriction on a gate can hold
/// up.
[[nodiscard]] std::string certify(const System& first, const System& second, const Rules& rules,
                                  const Budget& budget);

/// For all parameter values. Throws `NotParametric` unless the models consist of `and` gates, `or` gates,
/// votes over single inputs, and spare gates over components of their own.
[[nodiscard]] std::string certify_for_all(const Both<Subject>& subjects, const Rules& rules);

}  // namespace failtime::equiv

#pragma once

#include <string>
#include <vector>

#include "base/budget.h"
#include "core/system/system.h"

namespace failtime::eval {

/// The reliability of a static system in powers of p, the reliability of each component; or its unreliability
/// in powers of q, that of each component.
struct ReliabilityPolynomial {
  bool of_failure;
  std::vector<std::string> coefficients;  ///< Whole numbers, from the power 0 on.
};

/// Components that cannot fail, and house events, count as constants. Warns if the others have different
/// laws.
[[nodiscard]] ReliabilityPolynomial find_polynomial(const System& system, bool of_failure,
                                                    Diagnostics& diagnostics, const Budget& budget);

}  // namespace failtime::eval

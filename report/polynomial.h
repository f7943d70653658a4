#pragma once

#include "analysis/formula/polynomial.h"
#include "report/formula.h"

namespace failtime::report {

[[nodiscard]] std::string write_polynomial(const eval::ReliabilityPolynomial& polynomial, Notation notation);

}  // namespace failtime::report

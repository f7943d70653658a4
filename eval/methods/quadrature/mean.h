#pragma once

#include <functional>
#include <vector>

#include "base/budget.h"
#include "numeric/real.h"

namespace failtime::eval {

/// A reliability over time: it never rises.
template <class Real>
struct Survival {
  std::function<Real(const Real& time)> at;
  std::vector<Real> landmarks;  ///< Times at which it may have a kink.
  Real typical;                 ///< Where to start looking for the bulk; any positive time will do.
  Real horizon;                 ///< What lies beyond adds nothing to the mean.
};

/// The mean lifetime, which is the integral of the reliability.
template <class Real>
[[nodiscard]] Real mean_lifetime(const Survival<Real>& survival, int digits, const Budget& budget);

}  // namespace failtime::eval

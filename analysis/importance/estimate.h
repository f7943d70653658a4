#pragma once

#include "numeric/real.h"

namespace failtime::eval {

/// A number that comes from a subtraction, with a bound on what that has cost it.
struct Estimate {
  ExtendedDouble value = 0, error = 0;

  [[nodiscard]] bool is_sharp() const { return error <= abs(value) * 1e-9; }
  friend Estimate operator+(const Estimate& a, const Estimate& b) {
    return {a.value + b.value, a.error + b.error};
  }
  friend Estimate operator*(const Estimate& a, const Estimate& b) {
    return {a.value * b.value, abs(a.value) * b.error + a.error * (abs(b.value) + b.error)};
  }
};

/// How much more likely the first is to have failed, where each probability has this relative error.
template <class Real>
[[nodiscard]] Estimate difference(const Probability<Real>& a, const Probability<Real>& b, double noise) {
  const Real failed = a.failed + b.failed;
  const Real working = a.working + b.working;
  if (failed < working)
    return {static_cast<ExtendedDouble>(a.failed - b.failed), static_cast<ExtendedDouble>(failed) * noise};
  return {static_cast<ExtendedDouble>(b.working - a.working), static_cast<ExtendedDouble>(working) * noise};
}

}  // namespace failtime::eval

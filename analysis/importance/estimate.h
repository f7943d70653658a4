#pragma once

#include "numeric/real.h"

namespace failtime::eval {

/// A number that comes from a subtraction, with a bound on what that has cost it.
struct Estimate {
  Wide value = 0, error = 0;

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
[[nodiscard]] Estimate difference(const Chance<Real>& a, const Chance<Real>& b, double noise) {
  const Real failed = a.failed + b.failed;
  const Real working = a.working + b.working;
  if (failed < working) return {static_cast<Wide>(a.failed - b.failed), static_cast<Wide>(failed) * noise};
  return {static_cast<Wide>(b.working - a.working), static_cast<Wide>(working) * noise};
}

}  // namespace failtime::eval

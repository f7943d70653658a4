#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <type_traits>

#include "numeric/big_float.h"
#include "numeric/extended_double.h"

// Every numerical method is a template over `Real`, which is `ExtendedDouble` or `BigFloat`.

namespace failtime {

/// The type of inner loops whose values are known to stay within a double's range.
template <class Real>
using Scalar = std::conditional_t<std::is_same_v<Real, ExtendedDouble>, double, BigFloat>;

template <class T, class Count>
[[nodiscard]] T from_count(Count count) {
  return T(static_cast<double>(count));
}

/// Exact within a double's range.
[[nodiscard]] inline BigFloat to_big_float(ExtendedDouble x) {
  const auto near = static_cast<double>(x);
  if (x.is_zero() || std::isnormal(near) || !x.is_finite()) return near;
  const auto power = static_cast<double>(std::round(x.long_log()));
  return exp(BigFloat(power)) * static_cast<double>(x / ExtendedDouble::from_log(power));
}

/// The two probabilities of an element. They add up to 1, but each is computed by itself, so that
/// the small one keeps its digits.
template <class Real>
struct Probability {
  Real failed = 0, working = 1;
};

/// The logarithm of `p`, where `p + rest` is 1.
template <class Real>
[[nodiscard]] Real log_of(const Real& p, const Real& rest) {
  return rest < 0.5 ? log1p(-rest) : log(p);
}

/// From the logarithm of the probability of working.
template <class Real>
[[nodiscard]] Probability<Real> from_log_working(const Real& log_working) {
  if (log_working > -0.5) {
    const Real failed = -expm1(log_working);
    return {failed, 1 - failed};
  }
  const Real working = exp(log_working);
  return {1 - working, working};
}

template <class Real>
[[nodiscard]] Probability<Real> swapped(const Probability<Real>& chance) {
  return {chance.working, chance.failed};
}

/// Where a result has a range, because the order of dependencies matters or a chain is incomplete.
enum class End : std::uint8_t { Worst, Best };

/// What an iterative method aims for.
template <class Real>
struct Accuracy {
  int digits;  ///< That the result must have; methods aim somewhat higher.
  Real floor;  ///< Numerical integration may be wrong by this much, however small the value.
};

template <class Real>
[[nodiscard]] Real power_of_ten(int exponent) {
  return exp(log(Real(10)) * exponent);
}

}  // namespace failtime

#pragma once

#include <functional>
#include <vector>

#include "base/budget.h"
#include "numeric/real.h"

namespace failtime::eval {

/// The chance of an outcome by time t, averaged over the moment s at which something fails first.
template <class Real>
struct Mixture {
  /// The law of s.
  std::function<Probability<Real>(const Real& s)> law;
  /// The chance of the outcome, given s and t - s. It is monotone in each of the two.
  std::function<Probability<Real>(const Real& s, const Real& rest)> outcome;
  std::vector<Real> landmarks;  ///< Values of s at which either has a kink or a steep rise.
  Real noise;                   ///< The relative error of the values that `law` gives.
  Real typical;                 ///< A typical s, used where t is infinite.
};

template <class Real>
struct Integral {
  Probability<Real> value;  ///< The two add up to the probability that 0 < s <= t.
  Probability<Real> error;
};

/// Integrates against the law itself rather than its density, so that a density that is infinite,
/// narrow or unknown does no harm. Each side is refined until its error is below `tolerance` times
/// its sum with `known`, or below `floor`.
template <class Real>
[[nodiscard]] Integral<Real> integrate(const Mixture<Real>& mixture, const Real& t,
                                       const Probability<Real>& known, const Real& tolerance,
                                       const Accuracy<Real>& accuracy, const Budget& budget);

}  // namespace failtime::eval

#pragma once

#include "numeric/rational.h"
#include "numeric/real.h"

namespace failtime {

/// The decimal that a time was rounded from, so that one at a test or an inspection is exactly there.
template <class Real>
[[nodiscard]] Rational as_asked(const Real& time) {
  const int digits = static_cast<int>(-std::log10(static_cast<double>(Real::epsilon())));
  return Rational::parse(time.text(std::min(digits, BigFloat::kDigits - 10))).value();
}

}  // namespace failtime

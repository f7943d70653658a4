#pragma once

#include "numeric/rational.h"
#include "numeric/real.h"

namespace failtime {

/// The decimal that a time was rounded from, so that one at a test or an inspection is exactly there.
template <class Real>
[[nodiscard]] Number as_asked(const Real& time) {
  const int digits = static_cast<int>(-std::log10(static_cast<double>(Real::epsilon())));
  return Number::parse(time.text(std::min(digits, Precise::kDigits - 10))).value();
}

}  // namespace failtime

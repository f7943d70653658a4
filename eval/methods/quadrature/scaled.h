#pragma once

#include <vector>

#include "numeric/real.h"

namespace failtime::eval {

/// Values of one sign as multiples of the largest, which brings them into the range of a `Scalar`.
template <class Real>
struct Scaled {
  explicit Scaled(const std::vector<Real>& values) : scale(*std::max_element(values.begin(), values.end())) {
    shape.reserve(values.size());
    for (const Real& value : values)
      shape.push_back(scale.is_zero() ? 0 : static_cast<Scalar<Real>>(value / scale));
  }

  Real scale;
  std::vector<Scalar<Real>> shape;
};

}  // namespace failtime::eval

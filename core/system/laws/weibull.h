#pragma once

#include "core/system/laws/common.h"

namespace failtime::law {

struct Weibull {
  Rational shape, scale;

  [[nodiscard]] Traits traits() const { return {.has_light_tail = shape >= 1}; }
  [[nodiscard]] std::string text(int digits) const {
    return "shape=" + shape.text(digits) + " scale=" + scale.text(digits);
  }
  [[nodiscard]] Weibull mapped(const NumberMap& map) const { return {map(shape), map(scale)}; }
  [[nodiscard]] std::optional<Rational> mean_life() const {
    return scale * Rational::rounded(exp(lgamma(static_cast<BigFloat>(1 + 1 / shape))));
  }
  [[nodiscard]] double sensitivity(const std::optional<Rational>& /*time*/) const {
    return 4 + static_cast<double>(shape);
  }
  auto operator<=>(const Weibull&) const = default;
};

}  // namespace failtime::law

#pragma once

#include <cmath>

#include "core/system/laws/common.h"

namespace failtime::law {

/// With a whole shape this is Erlang's law: so many phases, each of this rate.
struct Gamma {
  Rational shape, rate;

  [[nodiscard]] static Traits traits() { return {.has_light_tail = true}; }
  [[nodiscard]] std::string text(int digits) const {
    return shape.integer() ? "lambda=" + rate.text(digits) + " phases=" + shape.text(digits)
                           : "life=gamma(" + shape.text(digits) + ", " + (1 / rate).text(digits) + ")";
  }
  [[nodiscard]] Gamma mapped(const NumberMap& map) const { return {map(shape), map(rate)}; }
  [[nodiscard]] std::optional<Rational> mean_life() const { return shape / rate; }
  [[nodiscard]] double sensitivity(const std::optional<Rational>& /*time*/) const {
    return 1 + std::sqrt(static_cast<double>(shape));
  }
  auto operator<=>(const Gamma&) const = default;
};

}  // namespace failtime::law

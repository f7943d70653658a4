#pragma once

#include "core/system/laws/common.h"

namespace failtime::law {

struct Exponential {
  Rational rate;

  [[nodiscard]] Traits traits() const { return {.never_ends = rate == 0, .has_light_tail = true}; }
  [[nodiscard]] std::string text(int digits) const { return "lambda=" + rate.text(digits); }
  [[nodiscard]] Exponential mapped(const NumberMap& map) const { return {map(rate)}; }
  [[nodiscard]] std::optional<Rational> mean_life() const {
    return rate == 0 ? std::nullopt : std::optional(1 / rate);
  }
  [[nodiscard]] static double sensitivity(const std::optional<Rational>& /*time*/) { return 1; }
  auto operator<=>(const Exponential&) const = default;
};

}  // namespace failtime::law

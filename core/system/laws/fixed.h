#pragma once

#include "core/system/laws/common.h"

namespace failtime::law {

/// Failed from the start with this probability, and otherwise never.
struct Fixed {
  Rational probability;

  [[nodiscard]] Traits traits() const {
    return {.never_ends = probability == 0, .may_end_at_once = probability > 0, .has_light_tail = true};
  }
  [[nodiscard]] std::string text(int digits) const { return "prob=" + probability.text(digits); }
  [[nodiscard]] Fixed mapped(const NumberMap& map) const { return {map(probability)}; }
  [[nodiscard]] static std::optional<Rational> mean_life() { return {}; }
  [[nodiscard]] static double sensitivity(const std::optional<Rational>& /*time*/) { return 1; }
  auto operator<=>(const Fixed&) const = default;
};

}  // namespace failtime::law

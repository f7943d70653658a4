#pragma once

#include "core/system/laws/common.h"

namespace failtime::law {

/// The parameters are those of the lifetime's logarithm.
struct LogNormal {
  Rational mean, stddev;

  [[nodiscard]] static Traits traits() { return {}; }
  [[nodiscard]] std::string text(int digits) const {
    return "mean=" + mean.text(digits) + " stddev=" + stddev.text(digits);
  }
  [[nodiscard]] LogNormal mapped(const NumberMap& map) const { return {map(mean), map(stddev)}; }
  [[nodiscard]] std::optional<Rational> mean_life() const { return exp(mean + stddev * stddev / 2); }
  [[nodiscard]] double sensitivity(const std::optional<Rational>& /*time*/) const {
    return 4 + 1 / static_cast<double>(stddev);
  }
  auto operator<=>(const LogNormal&) const = default;
};

}  // namespace failtime::law

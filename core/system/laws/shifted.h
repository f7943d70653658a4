#pragma once

#include <variant>

#include "core/system/laws/common.h"
#include "core/system/laws/exponential.h"
#include "core/system/laws/gamma.h"
#include "core/system/laws/log_normal.h"
#include "core/system/laws/weibull.h"

namespace failtime::law {

/// No failure for a time above 0, after which another law begins.
struct Shifted {
  using Base = std::variant<Exponential, Gamma, Weibull, LogNormal>;
  Rational shift;
  Base base;

  [[nodiscard]] Traits traits() const {
    return {.has_kinks = true,
            .has_light_tail = std::visit([](const auto& law) { return law.traits().has_light_tail; }, base)};
  }
  [[nodiscard]] std::string text(int digits) const {
    return std::visit([digits](const auto& law) { return law.text(digits); }, base) +
           " shift=" + shift.text(digits);
  }
  [[nodiscard]] Shifted mapped(const NumberMap& map) const {
    return {map(shift), std::visit([&](const auto& law) { return Base(law.mapped(map)); }, base)};
  }
  [[nodiscard]] std::optional<Rational> mean_life() const {
    return shift + std::visit([](const auto& law) { return law.mean_life(); }, base).value();
  }
  auto operator<=>(const Shifted&) const = default;
};

}  // namespace failtime::law

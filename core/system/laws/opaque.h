#pragma once

#include <cstdint>

#include "core/system/laws/common.h"

namespace failtime::law {

/// Stands for a law of which nothing may be assumed: it may end at once, later or never. No model has one. An
/// analysis puts it in for what it will supply itself, so that simplifications hold whatever that is.
struct Opaque {
  std::size_t number;  ///< Different numbers are different laws.

  [[nodiscard]] static Traits traits() { return {.may_end_at_once = true}; }
  [[nodiscard]] static std::string text(int /*digits*/) { return "an unknown law"; }
  [[nodiscard]] Opaque mapped(const NumberMap& /*map*/) const { return *this; }
  [[nodiscard]] static std::optional<Rational> mean_life() { return {}; }
  [[nodiscard]] static double sensitivity(const std::optional<Rational>& /*time*/) { return 1; }
  auto operator<=>(const Opaque&) const = default;
};

}  // namespace failtime::law

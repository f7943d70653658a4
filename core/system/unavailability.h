#pragma once

#include <span>

#include "core/system/lifetime.h"

namespace failtime {

/// The two add up to 1, and each keeps its own digits.
struct Availability {
  BigFloat failed, working;
};

[[nodiscard]] constexpr bool is_repair_model(Expression::Op op) {
  return op == Expression::Op::Glm || op == Expression::Op::PeriodicTest;
}

/// `glm` and `periodic_test`, with the arguments of the Open-PSA format. Throws std::domain_error for one out
/// of range.
[[nodiscard]] Availability apply_repair_model(Expression::Op op, std::span<const Rational> arguments);

/// Throws an `EngineError` if the formula gives no probability at this time.
[[nodiscard]] Availability unavailability_at(const law::Formula& formula, const Rational& time);

}  // namespace failtime

#pragma once

#include <span>
#include <string>
#include <vector>

#include "eval/plan/plan.h"
#include "eval/plan/results.h"

namespace failtime::eval {

/// The methods that a plan uses, in words.
[[nodiscard]] std::string name_methods(const Plan& plan);

[[nodiscard]] bool uses_integration(const Plan& plan);

/// A line for each distinct chain, integral and diagram, and one each for all components and all
/// formulas. `seconds` is the time spent evaluating each part.
[[nodiscard]] std::vector<PartReport> explain(const Plan& plan, std::span<const double> seconds);

}  // namespace failtime::eval

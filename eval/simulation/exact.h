#pragma once

#include <numbers>
#include <optional>

#include "base/budget.h"
#include "base/diagnostics.h"
#include "eval/plan/results.h"
#include "eval/simulation/interval.h"

// Attempts to solve a part exactly instead of sampling it.

namespace failtime::eval::sim {

/// Empty if the work meets a limit of its method. The user's limits on time still count.
template <class Work>
auto try_exactly(Work work) -> std::optional<decltype(work())> {
  try {
    return work();
  } catch (const EngineError& refusal) {
    refusal.rethrow_if_interrupted();
    if (refusal.is_bad_input()) throw;
    return std::nullopt;
  }
}

[[nodiscard]] inline Probability<ExtendedDouble> chance_in(const ProbabilityResult& odds) {
  return {odds.unreliability.wide(), odds.reliability.wide()};
}

/// The relative error that an exact result may have.
constexpr double kPromise = 1e-9;

[[nodiscard]] inline Interval promised(const ExtendedDouble& value) {
  return {value, value * (1 - kPromise), value * (1 + kPromise)};
}

[[nodiscard]] inline ProbabilityInterval promised_outlook(const ProbabilityResult& odds) {
  const auto [failed, working] = chance_in(odds);
  Interval smaller = promised(std::min(failed, working));
  if (const auto ceiling = (failed < working ? odds.unreliability : odds.reliability).ceiling())
    smaller.upper =
        ExtendedDouble::from_log(static_cast<long double>(*ceiling) * std::numbers::ln10_v<long double>);
  const Interval larger = {1 - smaller.value, 1 - smaller.upper, 1 - smaller.lower};
  if (failed < working) return {smaller, larger};
  return {larger, smaller};
}

}  // namespace failtime::eval::sim

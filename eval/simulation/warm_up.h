#pragma once

#include <optional>
#include <vector>

#include "core/system/system.h"
#include "eval/simulation/quantile.h"

// When a history with repair can stand for the long run.

namespace failtime::eval::sim {

/// The length of a component's rounds of life and repair, and their deviation.
struct Rhythm {
  double round, spread;

  /// Rounds of nearly one length keep their rhythm for long. This is half the time in which it fades by e.
  [[nodiscard]] double time_in_phase() const;
};

[[nodiscard]] Rhythm rhythm_of(const Quantile& life, double repair);

struct WarmUp {
  /// By then each component has forgotten the start, if it runs all the time. All periodic inspections
  /// coincide then, unless they drift.
  double time = 0;
  /// If their common cycle is too long to follow: the shortest period, of which the time is a multiple.
  std::optional<Rational> drifting_period{};
};

/// Whether the common cycle of the periodic inspections is too long to follow.
[[nodiscard]] bool do_inspections_drift(const System& system);

[[nodiscard]] WarmUp find_warm_up(const System& system, Quantiles& quantiles);

/// The components that remember the start until they have failed: those that fail for good, and those that
/// wear only while others let them.
[[nodiscard]] std::vector<NodeId> find_laggards(const System& system);

/// Whether it is a Markov block that can recover, with a state that it leaves for good.
[[nodiscard]] bool has_passing_states(const Lifetime& lifetime);

}  // namespace failtime::eval::sim

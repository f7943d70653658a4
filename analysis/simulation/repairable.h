#pragma once

#include "core/system/system.h"
#include "eval/simulation/session.h"

namespace failtime::eval::sim {

/// Which measures a run is for.
struct Wanted {
  bool first_failure = false, mttf = false, state = false, long_run = false;

  [[nodiscard]] bool any() const { return first_failure || mttf || state || long_run; }
};

/// Follows whole histories of a system with repair, and puts the wanted measures into the session's result.
/// The times must be sorted and distinct.
void sample_repaired(const System& system, const std::vector<Time>& times, Wanted wanted, Session& session);

/// The first failures of some samples, for choosing a grid.
[[nodiscard]] std::vector<double> pilot_repairable(const System& system, Session& session);

}  // namespace failtime::eval::sim

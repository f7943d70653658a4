#pragma once

#include "core/system/system.h"
#include "eval/simulation/session.h"

namespace failtime::eval::sim {

struct Sampled {
  std::vector<ProbabilityInterval> outlooks;  ///< For each time.
  std::optional<Lifespan> mttf;
};

/// For a system without repair, or one whose repair has been collapsed. The times must be sorted and
/// distinct.
[[nodiscard]] Sampled sample_non_repairable(const System& system, const std::vector<Time>& times,
                                            bool with_mttf, Session& session);

/// The times of failure of some samples, for choosing a grid.
[[nodiscard]] std::vector<double> pilot_non_repairable(const System& system, Session& session);

}  // namespace failtime::eval::sim

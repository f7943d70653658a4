#pragma once

#include "core/system/system.h"
#include "eval/simulation/session.h"

namespace failtime::eval::sim {

struct Sampled {
  std::vector<Outlook> outlooks;  ///< For each time.
  std::optional<Lifespan> mttf;
};

/// For a system without repair, or one whose repair has been collapsed. The times must be sorted and
/// distinct.
[[nodiscard]] Sampled sample_lasting(const System& system, const std::vector<Time>& times, bool with_mttf,
                                     Session& session);

/// The times of failure of some samples, for choosing a grid.
[[nodiscard]] std::vector<double> scout_lasting(const System& system, Session& session);

}  // namespace failtime::eval::sim

#pragma once

#include "eval/simulation/probe.h"
#include "eval/simulation/proposal.h"

// Under steep laws a failure can need lives that end far earlier than nearly all that end within the window:
// each of two cold spares of Weibull shape 50 by half its end, which one in 1e15 does. Tilts do not reach so
// far. So failures are sought at every depth, and a Metropolis walk takes each to the likeliest failures near
// it.

namespace failtime::eval::sim {

struct DesignPoint {
  Proposal::Cut cut;  ///< Empty for the one that pools all others.
  Focus focus;
  double chance;   ///< Of the failures around it, to a factor of ten or so.
  bool is_lonely;  ///< The search met its cut only once, so there may be more like it that it did not.
};

/// Whether a clock of a dynamic module has a law so steep, or ages so slowly while dormant, that there can be
/// any.
[[nodiscard]] bool may_fail_deep(const Window& window);

/// `search` says which clocks run out. Points that are negligible beside `known_chance` are left out.
[[nodiscard]] std::vector<DesignPoint> find_design_points(const Window& window, const Proposal& search,
                                                          double known_chance, Probe& probe, Stream stream);

}  // namespace failtime::eval::sim

#pragma once

#include "eval/simulation/proposal.h"
#include "eval/simulation/session.h"

namespace failtime::eval::sim {

struct Tuned {
  Proposal proposal;
  double guess;              ///< Of the failure probability at the last time; 0 if no failure was found.
  bool is_deep = false;      ///< It aims at design points.
  bool is_in_doubt = false;  ///< There are signs of ways to fail that it has not found.
};

/// Fits a proposal to the failures that some rounds of samples find. `least_natural` is the share that the
/// true law keeps, which bounds what a poor fit can cost.
[[nodiscard]] Tuned tune(const Window& window, std::uint64_t samples_per_round, double least_natural,
                         Lineage lineage, Session& session);

}  // namespace failtime::eval::sim

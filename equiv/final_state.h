#pragma once

#include "base/budget.h"
#include "equiv/matching.h"

namespace failtime::equiv {

/// How a system stands after a counterexample.
struct FinalState {
  NodeMap<bool> failed;
  std::map<NodeId, std::size_t> turns;  ///< From 1. A failure may pass the system by.
  NodeMap<bool> differs;                ///< In its law, or in how it ages.
};

/// The systems are those that the comparison speaks of.
[[nodiscard]] Both<FinalState> find_final_states(const Both<System>& systems, const Rules& rules,
                                                 const Comparison& comparison, const Budget& budget);

}  // namespace failtime::equiv

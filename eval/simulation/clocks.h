#pragma once

#include <vector>

#include "core/system/system.h"
#include "eval/simulation/quantile.h"

namespace failtime::eval::sim {

/// What is drawn once for a sample: the first life of a component, its wait under a dormant law, or the coin
/// of a dependency, which runs out at once or never.
struct Clock {
  NodeId node;
  bool is_wait;
  Law law;
  double share;    ///< The chance that it can run out at all.
  double fastest;  ///< The most that it ages in a unit of time.
};

/// A clock that runs out, and at what age.
struct Life {
  std::uint32_t clock;
  double age;
};

/// Whether the first life of a component is more than one draw, and so has no clock.
[[nodiscard]] bool has_stages(const Lifetime& lifetime);

[[nodiscard]] std::vector<Clock> clocks_of(const System& system, NodeId id);

}  // namespace failtime::eval::sim

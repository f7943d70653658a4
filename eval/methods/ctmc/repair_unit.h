#pragma once

#include <optional>
#include <vector>

#include "core/system/lifetime.h"

namespace failtime::eval {

/// One component as a process. Its first states are its phases, in order.
struct RepairUnit {
  Ctmc process;
  std::vector<std::uint32_t> restored;  ///< What an inspection makes of each state.
  std::uint32_t struck;                 ///< Where a dependency leaves it.
};

/// Empty unless its life is a Markov block, a run of exponential phases, or decided at time 0.
[[nodiscard]] std::optional<RepairUnit> unit_for(const Lifetime& lifetime);

}  // namespace failtime::eval

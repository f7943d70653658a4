#pragma once

#include <compare>
#include <vector>

#include "core/system/system.h"

namespace failtime::eval {

/// Moments at which the probability of being failed may jump: the first, and then one in each period.
struct Jumps {
  double first, period;
  auto operator<=>(const Jumps&) const = default;
};

/// Of the tests in unavailability formulas; and with `of_state`, of the periodic inspections.
[[nodiscard]] std::vector<Jumps> find_jumps(const System& system, bool of_state);

}  // namespace failtime::eval

#pragma once

#include "analysis/reliability.h"

namespace failtime::eval::sim {

/// With an effort that is small beside a simulation's, and no bounds in place of a result.
[[nodiscard]] inline eval::Request modest_request(std::vector<Time> times) {
  return {.times = std::move(times),
          .planning = {.reductions = {},
                       .most_steps = 3'000'000,
                       .most_diagram_steps = 20'000'000,
                       .allows_bounds = false}};
}

}  // namespace failtime::eval::sim

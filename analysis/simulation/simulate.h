#pragma once

#include "core/system/system.h"
#include "eval/simulation/request.h"
#include "eval/simulation/runner.h"

namespace failtime::eval::sim {

/// The same request and seed give the same result, on any number of threads and processes, and from any
/// journal that an interrupted call with them has kept. At the time limit it returns the estimates so far, if
/// it has one for everything that was asked.
[[nodiscard]] Simulation simulate(const System& system, const Request& request, Journal& journal,
                                  const Budget& budget);

}  // namespace failtime::eval::sim

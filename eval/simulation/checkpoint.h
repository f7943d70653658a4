#pragma once

#include <string>

#include "base/budget.h"
#include "core/system/system.h"
#include "eval/simulation/request.h"
#include "eval/simulation/runner.h"

namespace failtime::eval::sim {

/// The journal in a file, if there is one, which from now on is kept there. Throws an `EngineError`, and
/// leaves the file alone, if it is damaged or of another simulation.
[[nodiscard]] Journal open_checkpoint(const std::string& path, const System& system, const Request& request,
                                      const Budget& budget);

}  // namespace failtime::eval::sim

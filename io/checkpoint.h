#pragma once

#include <string>

#include "core/budget.h"
#include "core/system.h"
#include "eval/simulation/request.h"
#include "eval/simulation/runner.h"

namespace failtime::io {

/// The journal in a file, if there is one, which from now on is kept there. Throws a `Refusal`, and leaves
/// the file alone, if it is damaged or of another simulation.
[[nodiscard]] eval::sim::Journal open_checkpoint(const std::string& path, const System& system,
                                                 const eval::sim::Request& request, const Budget& budget);

}  // namespace failtime::io

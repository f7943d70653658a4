#pragma once

#include "cli/loading.h"
#include "eval/results.h"

namespace failtime::cli {

/// The one time that `--time` names, or else the model's mission time. Empty if there is neither.
[[nodiscard]] std::optional<eval::Time> stated_time(const Options& options, const Model& model);

/// A time for an analysis that cannot do without, of which the user is told.
[[nodiscard]] eval::Time assumed_time(const System& system, Console& console, const Budget& budget);

/// A component that stands for one of several levels, and so has no probability of its own; or none.
[[nodiscard]] NodeId find_level(const System& system);
[[nodiscard]] Refusal refuse_levels(const System& system, NodeId level);

void warn_of_repair(const System& system, Console& console);

}  // namespace failtime::cli

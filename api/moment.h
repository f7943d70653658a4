#pragma once

#include <failtime/failtime.h>

#include "api/context.h"

// For the analyses that look at a system at one time.

namespace failtime::api {

/// The time that was named, or else the model's mission time. Empty if there is neither.
[[nodiscard]] std::optional<eval::Time> stated_time(const std::optional<Value>& time,
                                                    const io::ModelFile& file);

/// A time for an analysis that cannot do without, of which the user is told.
[[nodiscard]] eval::Time assumed_time(const System& system, const Job& job);

/// A component that stands for one of several levels, and so has no probability of its own; or none.
[[nodiscard]] NodeId find_level(const System& system);
[[nodiscard]] Refusal refuse_levels(const System& system, NodeId level);

void warn_of_repair(const System& system, const Job& job);

}  // namespace failtime::api

#pragma once

#include <failtime/failtime.h>

#include "api/context.h"

// For the analyses that look at a system at one time.

namespace failtime::api {

/// The time that was named, or else the model's mission time. Empty if there is neither.
[[nodiscard]] std::optional<eval::Time> stated_time(const std::optional<Value>& time,
                                                    const formats::ModelFile& file);

/// The model's mission time, if it has one and nothing else is asked for; or else the times.
[[nodiscard]] std::vector<eval::Time> times_or_mission(std::vector<eval::Time> times, bool wants_mttf,
                                                       const formats::ModelFile& file);

/// A time within the system's life, of which the user is told.
[[nodiscard]] eval::Time typical_time(const System& system, const Job& job);
/// For an analysis of the state that cannot do without a time: that, or with repair the long run.
[[nodiscard]] eval::Time assumed_time(const System& system, const Job& job);

/// A component that stands for one of several levels, and so has no probability of its own; or none.
[[nodiscard]] NodeId find_level(const System& system);
void require_two_states(const System& system);

void warn_of_repair(const System& system, const Job& job);

}  // namespace failtime::api

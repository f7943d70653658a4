#pragma once

#include "core/system/system.h"

// A checkpoint of format 1 lists its runs without saying which parts they sample. That follows from which
// parts were solved instead, and the exact methods have learnt more since. So its runs are taken only as long
// as every part that is solved now was surely solved then too.

namespace failtime::eval::sim {

/// What an exact method is asked. The numbers are part of the keys in checkpoints.
enum class Ask : std::uint8_t { FirstFailure = 0, State = 1, Mttf = 2, LongRun = 3, Collapse = 4 };

/// True only of systems that are far within what the writer of format 1 solved. It must never take in more
/// because today's methods do.
[[nodiscard]] bool was_surely_solved(const System& system, Ask ask);

/// Whether it has a test that takes no time, a transient dependent or a shifted law. The runs of format 1
/// gave the first two a wrong meaning, and sampled the third as a formula.
[[nodiscard]] bool was_understood_otherwise(const System& system);

}  // namespace failtime::eval::sim

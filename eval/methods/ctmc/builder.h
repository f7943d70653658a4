#pragma once

#include "base/budget.h"
#include "base/limits.h"
#include "core/system/system.h"

namespace failtime::eval {

enum class Question : std::uint8_t {
  FirstFailure,  ///< Has the top ever failed?
  State,         ///< Is it failed now?
};

/// A system with repair as one process, which is down while its top is failed.
[[nodiscard]] Ctmc join_process(const System& system, Question question, std::size_t most_cells,
                                const Budget& budget);

}  // namespace failtime::eval

#pragma once

#include "base/budget.h"
#include "core/system/system.h"

namespace failtime::eval {

enum class Question : std::uint8_t {
  FirstFailure,  ///< Has the top ever failed?
  State,         ///< Is it failed now?
};

/// How large a chain with repair may grow: so many cells of states. A time limit replaces it.
constexpr std::size_t kMostRepairCells = 100'000'000;

/// A system with repair as one process, which is down while its top is failed.
[[nodiscard]] Ctmc join_process(const System& system, Question question, std::size_t most_cells,
                                const Budget& budget);

}  // namespace failtime::eval

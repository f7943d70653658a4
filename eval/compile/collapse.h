#pragma once

#include "eval/methods/ctmc/builder.h"

namespace failtime::eval {

// Each part of a system that repair ties together becomes one component, whose law is a process. What is left
// is solved like any other system.

struct Collapsing {
  /// Also the MTTF, or the long run, is wanted. Periodic inspections keep in step, so they then tie more
  /// together.
  bool for_all_time = false;
  bool for_long_run_only = false;  ///< Of a component by itself, only the mean of its life then counts.
  std::size_t most_cells = kMostRepairCells;
};

/// A system whose top fails when that of the given one first does.
[[nodiscard]] System until_first_failure(const System& original, const Collapsing& how, const Budget& budget);

/// A system whose top is failed while that of the given one is.
[[nodiscard]] System at_each_moment(const System& original, const Collapsing& how, const Budget& budget);

}  // namespace failtime::eval

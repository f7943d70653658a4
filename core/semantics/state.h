#pragma once

#include <cstdint>

#include "core/system/graph.h"

namespace failtime {

/// The state of one element.
struct Cell {
  /// A spare gate: the position of the input in use. Other gates and restrictions: how many inputs
  /// have failed. A component or an inspection: free for the analysis, to count phases.
  std::uint32_t progress : 28 = 0;
  std::uint32_t failed : 1 = 0;  ///< An inspection: its flag is raised.
  /// It will never fail: a gate whose order was broken, or a chance that was taken and missed.
  std::uint32_t fail_safe : 1 = 0;
  std::uint32_t dormant : 1 = 0;
  std::uint32_t in_use : 1 = 0;
};

inline void set_progress(Cell& cell, std::size_t progress) {
  cell.progress = static_cast<std::uint32_t>(progress) & ((1U << 28U) - 1);
}

using State = NodeMap<Cell>;

}  // namespace failtime

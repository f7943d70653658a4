#pragma once

#include <vector>

#include "core/system/system.h"

namespace failtime::eval::sim {

/// Some outputs of a dynamic module, with all that they depend on. Both lists are sorted.
struct Piece {
  std::vector<NodeId> nodes, outputs;
};

/// Groups the outputs so that no open order within an instant bears on two groups: one trigger may fail both
/// inputs of many `pand` gates, say. Each group can then be run by itself, and their orders add up instead of
/// multiplying. Empty unless several groups have orders.
[[nodiscard]] std::vector<Piece> find_pieces(const System& module, std::span<const NodeId> outputs);

}  // namespace failtime::eval::sim

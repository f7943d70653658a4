#pragma once

#include <vector>

#include "core/system/graph.h"

namespace failtime {

/// Reports gates with the wrong number or kind of inputs. Dependencies and restrictions are taken
/// out of the gates that list them, where they have no meaning.
void check_inputs(Graph& graph, NodeId top, Diagnostics& diagnostics);

/// Writes each `xor`, which fails with an odd number of its inputs, with `and`, `or` and `not`.
void split_xor_gates(Graph& graph);

/// Gives every dependency one dependent, and makes that a component.
void split_dependencies(Graph& graph);

/// All nodes, by their longest path down to a component. Reports every cycle instead, if there is one.
[[nodiscard]] std::vector<NodeId> order_by_height(const Graph& graph, Diagnostics& diagnostics);

/// The place of each node in an order of them all.
[[nodiscard]] inline NodeMap<std::size_t> places_in(std::span<const NodeId> order) {
  NodeMap<std::size_t> places(order.size());
  for (std::size_t place = 0; place < order.size(); ++place) places[order[place]] = place;
  return places;
}

}  // namespace failtime

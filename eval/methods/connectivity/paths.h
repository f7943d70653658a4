#pragma once

#include <functional>
#include <vector>

#include "base/budget.h"
#include "core/system/graph.h"

namespace failtime::eval {

/// Adds an `and` or an `or` to a graph.
using AddGate = std::function<NodeId(Kind, std::span<const NodeId>)>;

/// Gates for "this source does not reach this vertex", which follow the links; round each cycle as often as a
/// path could. Returns those whose failure is that of the connection. `inputs` are those of its gate.
[[nodiscard]] std::vector<NodeId> follow_paths(const Connection& connection, std::span<const NodeId> inputs,
                                               const AddGate& add_gate, const Budget& budget);

}  // namespace failtime::eval

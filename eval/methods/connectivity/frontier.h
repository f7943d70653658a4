#pragma once

#include <memory>
#include <vector>

#include "base/budget.h"
#include "core/system/system.h"
#include "eval/methods/bdd/table.h"

namespace failtime::eval {

/// A connection as diagrams over the same inputs. It has failed if any of them is true.
struct Cuts {
  std::vector<NodeId> inputs;
  std::vector<std::shared_ptr<const bdd::Table>> tables;
};

/// By the frontier method. Throws an `EngineError` as soon as it is clear that there are too many states.
[[nodiscard]] Cuts find_cuts(const Graph& graph, NodeId gate, const Budget& budget);

}  // namespace failtime::eval

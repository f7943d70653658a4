#pragma once

#include "base/budget.h"
#include "core/ast/model.h"
#include "core/ast/scope.h"
#include "core/elaborate/common_cause.h"
#include "core/elaborate/network_elaborator.h"
#include "core/system/graph.h"
#include "core/system/performance.h"

namespace failtime {

struct Expansion {
  Graph graph;  ///< In no particular order, and not yet checked for its shape.
  NodeId top;   ///< None if it is missing.
  std::vector<CauseGroup> groups;
  std::map<NodeId, std::vector<Level>> levels;  ///< Of the components that have some.
  std::map<const Network*, NetworkNames> networks;
};

/// Gives every element of the model a node. What is in error is reported and stands as a component
/// without a place, so that the later checks can run and add no noise.
[[nodiscard]] Expansion expand(const Model& model, const Term* top, Scope& scope, Diagnostics& diagnostics,
                               const Budget& budget);

}  // namespace failtime

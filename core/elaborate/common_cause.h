#pragma once

#include <span>
#include <vector>

#include "core/ast/scope.h"
#include "core/system/graph.h"

namespace failtime {

struct CauseGroup {
  NodeId node;  ///< Its inputs are the members.
  /// From k = 1: the share of a member's failures that one cause of k given members has. It is a literal,
  /// or else a formula in the time. Empty after a mistake.
  std::vector<Expression> shares;
};

[[nodiscard]] std::vector<Expression> find_shares(const CauseFactors& factors, std::size_t members,
                                                  Span where, Scope& scope, Diagnostics& diagnostics);

/// Adds a component for each set of members that one cause can fail, and leaves each member its own share.
void split_common_causes(Graph& graph, std::span<const CauseGroup> groups, Diagnostics& diagnostics);

}  // namespace failtime

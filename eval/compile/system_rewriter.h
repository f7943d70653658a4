#pragma once

#include <optional>
#include <vector>

#include "core/system/system.h"

namespace failtime::eval {

/// A changed copy of a system, in which elements have gained further causes.
class SystemRewriter {
 public:
  explicit SystemRewriter(const System& system) : system_(system), graph_(system) {}

  Graph& graph() { return graph_; }
  void drop(NodeId id) { dropped_.push_back(id); }
  /// From now on the element is an `or` of what it was and the causes.
  void add_causes(NodeId id, std::vector<NodeId> causes);
  /// Sorts the nodes by height anew. If that would change which gate gets a spare, the changes are dropped.
  [[nodiscard]] System finish() &&;

 private:
  void redirect_dependencies(NodeId id, NodeId own);
  [[nodiscard]] bool keeps_rivals(std::span<const NodeId> order) const;

  const System& system_;
  Graph graph_;
  std::optional<Parents> parents_;
  std::vector<NodeId> dropped_;
  std::vector<std::pair<NodeId, NodeId>> moved_;
};

}  // namespace failtime::eval

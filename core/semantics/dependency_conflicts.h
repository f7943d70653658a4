#pragma once

#include <vector>

#include "core/system/system.h"

namespace failtime {

/// Which failures that fall in one instant could give different results in different orders.
class DependencyConflicts {
 public:
  explicit DependencyConflicts(const System& system);

  /// Whether both components, or what their failures set off, reach one gate, restriction or pool
  /// of spares that observes order.
  [[nodiscard]] bool between(NodeId a, NodeId b);

 private:
  const std::vector<NodeId>& observers_of(NodeId component);

  const System& system_;
  Parents parents_;
  NodeMap<NodeId> group_;
  NodeMap<std::vector<NodeId>> observers_;
  NodeMap<bool> known_;
};

}  // namespace failtime

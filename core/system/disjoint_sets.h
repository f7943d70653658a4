#pragma once

#include <algorithm>

#include "core/system/graph.h"

namespace failtime {

/// Groups of nodes that can be merged. A group goes by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : leader_(size) {
    for (std::size_t i = 0; i < size; ++i) leader_[node_at(i)] = node_at(i);
  }

  NodeId find(NodeId id) {
    while (leader_[id] != id) id = leader_[id] = leader_[leader_[id]];
    return id;
  }

  void merge(NodeId a, NodeId b) {
    a = find(a);
    b = find(b);
    leader_[std::max(a, b)] = std::min(a, b);
  }

 private:
  NodeMap<NodeId> leader_;
};

}  // namespace failtime

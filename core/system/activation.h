#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/system/disjoint_sets.h"
#include "core/system/graph.h"

namespace failtime {

/// Which components and spare gates start dormant, and what wakes them. A spare module is an input
/// of a spare gate with all that is joined to it through other kinds of gate.
class Activation {
 public:
  static constexpr std::uint32_t kNoModule = UINT32_MAX;

  /// Everything is active.
  explicit Activation(std::size_t size) : dormant_(size), module_(size, kNoModule) {}
  Activation(const Graph& graph, NodeId top);

  /// The same facts about a graph of `size` nodes, in which each node `id` of `kept` is `renamed[id]`.
  /// All other nodes are renamed to none.
  [[nodiscard]] Activation carried(std::span<const NodeId> kept, const NodeMap<NodeId>& renamed,
                                   std::size_t size) const;
  /// The same facts after nodes were added. Each pair is a node that became a gate, and the new
  /// node that took over what it was.
  [[nodiscard]] Activation extended(std::size_t size, std::span<const std::pair<NodeId, NodeId>> moved) const;

  [[nodiscard]] bool starts_dormant(NodeId id) const { return dormant_[id]; }
  /// The module that an input of a spare gate stands for; none if it is joined to the top.
  [[nodiscard]] std::uint32_t module_of(NodeId input) const { return module_[input]; }
  [[nodiscard]] std::size_t module_count() const { return members_.size(); }
  /// The components and spare gates that wake when an active spare gate uses this input.
  [[nodiscard]] std::span<const NodeId> woken_by(NodeId input) const {
    return module_[input] == kNoModule ? std::span<const NodeId>() : members_[module_[input]];
  }
  /// The components that would join spare modules, but are left out of them. Not carried to other graphs.
  [[nodiscard]] const std::vector<NodeId>& common_ground() const { return common_ground_; }

 private:
  void assign_modules(const Graph& graph, NodeId top, DisjointSets& regions);
  void wake_primaries(const Graph& graph);

  NodeMap<bool> dormant_;
  NodeMap<std::uint32_t> module_;
  std::vector<std::vector<NodeId>> members_;
  std::vector<NodeId> common_ground_;
};

}  // namespace failtime

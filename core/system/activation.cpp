#include "core/system/activation.h"

#include <algorithm>
#include <unordered_map>

#include "base/sorting.h"

namespace failtime {
namespace {

bool joins_inputs(Kind kind) { return has_output(kind) && kind != Kind::Spare; }

/// A spare gate ends every path, so it is a region by itself, though it also lies in its parents' regions.
DisjointSets find_regions(const Graph& graph, const NodeMap<bool>& set_apart) {
  DisjointSets regions(graph.size());
  for (const NodeId gate : graph.ids()) {
    if (!joins_inputs(graph.kind(gate))) continue;
    for (const NodeId input : graph.inputs(gate)) {
      if (graph.kind(input) != Kind::Spare && !set_apart[input]) regions.merge(gate, input);
    }
  }
  return regions;
}

/// Where spare modules overlap, a component with `dorm=1` that several gates list belongs to none of them.
std::vector<NodeId> find_common_ground(const Graph& graph, NodeId top, DisjointSets& regions) {
  NodeMap<NodeId> first_input(graph.size(), kNoNode);
  NodeMap<bool> overlaps(graph.size());
  NodeMap<bool> is_spare(graph.size());
  NodeMap<std::uint32_t> uses(graph.size());
  for (const NodeId gate : graph.ids()) {
    for (const NodeId input : graph.inputs(gate)) {
      if (joins_inputs(graph.kind(gate))) ++uses[input];
      if (graph.kind(gate) != Kind::Spare) continue;
      is_spare[input] = true;
      const NodeId other = std::exchange(first_input[regions.find(input)], input);
      if (other != kNoNode && other != input) overlaps[regions.find(input)] = true;
    }
  }
  if (graph.kind(top) != Kind::Spare) overlaps[regions.find(top)] = false;
  std::vector<NodeId> common;
  std::ranges::copy_if(graph.ids(), std::back_inserter(common), [&](NodeId id) {
    return graph.kind(id) == Kind::Component && uses[id] > 1 && !is_spare[id] && overlaps[regions.find(id)] &&
           graph[id].dormancy_written && !feels_dormancy(graph.lifetime(id));
  });
  return common;
}

}  // namespace

Activation::Activation(const Graph& graph, NodeId top) : Activation(graph.size()) {
  if (std::ranges::none_of(graph.ids(), [&](NodeId id) { return graph.kind(id) == Kind::Spare; })) return;
  NodeMap<bool> set_apart(graph.size());
  DisjointSets regions = find_regions(graph, set_apart);
  common_ground_ = find_common_ground(graph, top, regions);
  for (const NodeId id : common_ground_) set_apart[id] = true;
  if (!common_ground_.empty()) regions = find_regions(graph, set_apart);
  assign_modules(graph, top, regions);
  wake_primaries(graph);
}

void Activation::assign_modules(const Graph& graph, NodeId top, DisjointSets& regions) {
  const NodeId top_region = graph.kind(top) == Kind::Spare ? kNoNode : regions.find(top);

  NodeMap<std::uint32_t> module_of_region(graph.size(), kNoModule);
  for (const NodeId gate : graph.ids()) {
    if (graph.kind(gate) != Kind::Spare) continue;
    for (const NodeId input : graph.inputs(gate)) {
      const NodeId region = regions.find(input);
      if (region == top_region) continue;
      if (module_of_region[region] == kNoModule) {
        module_of_region[region] = static_cast<std::uint32_t>(members_.size());
        members_.emplace_back();
      }
      module_[input] = module_of_region[region];
    }
  }

  std::vector<NodeId> in_top_region;
  const auto enter = [&](NodeId member, NodeId region) {
    if (region == top_region) in_top_region.push_back(member);
    if (module_of_region[region] == kNoModule) return;
    members_[module_of_region[region]].push_back(member);
    dormant_[member] = true;
  };
  for (const NodeId id : graph.ids()) {
    if (graph.kind(id) == Kind::Component || graph.kind(id) == Kind::Spare) enter(id, regions.find(id));
    if (!joins_inputs(graph.kind(id))) continue;
    for (const NodeId input : graph.inputs(id)) {
      if (graph.kind(input) == Kind::Spare) enter(input, regions.find(id));
    }
  }
  for (const NodeId id : in_top_region) dormant_[id] = false;
}

void Activation::wake_primaries(const Graph& graph) {
  std::vector<NodeId> active_gates;
  for (const NodeId id : graph.ids()) {
    if (graph.kind(id) == Kind::Spare && !dormant_[id]) active_gates.push_back(id);
  }
  while (!active_gates.empty()) {
    const std::span<const NodeId> inputs = graph.inputs(active_gates.back());
    active_gates.pop_back();
    if (inputs.empty()) continue;
    for (const NodeId member : woken_by(inputs.front())) {
      if (dormant_[member] && graph.kind(member) == Kind::Spare) active_gates.push_back(member);
      dormant_[member] = false;
    }
  }
  for (std::vector<NodeId>& members : members_) {
    std::erase_if(members, [this](NodeId member) { return !dormant_[member]; });
    sort_unique(members);
  }
}

Activation Activation::extended(std::size_t size, std::span<const std::pair<NodeId, NodeId>> moved) const {
  Activation result = *this;
  result.dormant_.resize(size);
  result.module_.resize(size, kNoModule);
  NodeMap<NodeId> successor(size, kNoNode);
  for (const auto& [from, to] : moved) {
    successor[from] = to;
    result.dormant_[to] = static_cast<bool>(result.dormant_[from]);
    result.dormant_[from] = false;
  }
  for (std::vector<NodeId>& members : result.members_) {
    for (NodeId& member : members) {
      while (successor[member] != kNoNode) member = successor[member];
    }
  }
  return result;
}

Activation Activation::carried(std::span<const NodeId> kept, const NodeMap<NodeId>& renamed,
                               std::size_t size) const {
  Activation result(size);
  std::unordered_map<std::uint32_t, std::uint32_t> renumbered;
  for (const NodeId id : kept) {
    result.dormant_[renamed[id]] = dormant_[id];
    if (module_[id] == kNoModule) continue;
    const auto [entry, is_new] = renumbered.try_emplace(module_[id], result.members_.size());
    result.module_[renamed[id]] = entry->second;
    if (!is_new) continue;
    std::vector<NodeId>& members = result.members_.emplace_back();
    for (const NodeId member : members_[module_[id]]) {
      if (renamed[member] != kNoNode) members.push_back(renamed[member]);
    }
  }
  return result;
}

}  // namespace failtime

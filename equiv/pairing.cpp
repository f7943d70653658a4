#include "equiv/pairing.h"

#include <map>
#include <unordered_map>

#include "base/narrow.h"

namespace failtime::equiv {
namespace {

using eval::Decomposition;

constexpr std::uint32_t kNoCore = Decomposition::kNoCore;

template <class Visit>
void for_each_unit(const Decomposition& split, std::uint32_t core, Visit visit) {
  for (const NodeId id : split.cores[core].nodes) {
    if (split.system.kind(id) == Kind::Component) visit(split.system.name(id));
  }
}

/// Splits both systems, then adds a gate that nothing lists over each set of components that the cores
/// of either tie together, and splits again.
Both<Decomposition> split_alike(Both<System> systems) {
  const auto split = [](System system, std::size_t first_forced) {
    NodeMap<bool> forced(system.size());
    for (std::size_t i = first_forced; i < system.size(); ++i) forced[node_at(i)] = true;
    return eval::decompose(std::move(system), std::move(forced));
  };
  Both<Decomposition> apart = {split(std::move(systems[0]), SIZE_MAX),
                               split(std::move(systems[1]), SIZE_MAX)};
  DisjointSets sets(apart[0].cores.size() + apart[1].cores.size());
  std::unordered_map<std::string_view, NodeId> set_of;
  for (const std::size_t side : kSides) {
    for (std::uint32_t core = 0; core < apart[side].cores.size(); ++core) {
      const NodeId own = node_at(side * apart[0].cores.size() + core);
      for_each_unit(apart[side], core, [&](std::string_view name) {
        sets.merge(own, set_of.try_emplace(name, own).first->second);
      });
    }
  }
  Both<std::map<NodeId, std::vector<NodeId>>> tied;
  for (const std::size_t side : kSides) {
    const System& system = apart[side].system;
    for (const NodeId id : system.ids()) {
      const auto found = system.kind(id) == Kind::Component ? set_of.find(system.name(id)) : set_of.end();
      if (found != set_of.end()) tied[side][sets.find(found->second)].push_back(id);
    }
  }
  for (const std::size_t side : kSides) {
    const Decomposition& own = apart[side];
    const auto is_one_core = [&](const auto& entry) {
      const std::uint32_t core = own.core_of[entry.second.front()];
      return core != kNoCore &&
             std::ranges::all_of(entry.second, [&](NodeId id) { return own.core_of[id] == core; });
    };
    if (std::ranges::all_of(tied[side], is_one_core)) continue;
    Graph graph = static_cast<const Graph&>(own.system);
    for (const auto& [leader, components] : tied[side]) graph.add({.kind = Kind::And}, "", components);
    Activation activation = own.system.activation().extended(graph.size(), {});
    apart[side] = split({std::move(graph), own.system.top(), std::move(activation)}, own.system.size());
  }
  return apart;
}

}  // namespace

Pairing::Pairing(Both<System> systems, const Budget& budget)
    : splits_(split_alike(std::move(systems))), shapes_(find_shapes(system(0), system(1), budget)) {
  std::unordered_map<std::string_view, std::uint32_t> group_of_unit;
  for (const std::size_t side : kSides) {
    renamed_[side].resize(system(side).size(), kNoNode);
    for (std::uint32_t core = 0; core < splits_[side].cores.size(); ++core) {
      std::uint32_t group = narrow(groups_.size());
      for_each_unit(splits_[side], core, [&](std::string_view name) {
        if (const auto found = group_of_unit.find(name); found != group_of_unit.end()) group = found->second;
      });
      if (group == groups_.size()) groups_.push_back({{}, {kNoCore, kNoCore}, false});
      if (groups_[group].cores[side] != kNoCore)
        throw std::logic_error("a group has two cores in one system");
      groups_[group].cores[side] = core;
      group_of_core_[side].push_back(group);
      for_each_unit(splits_[side], core, [&](std::string_view name) {
        if (group_of_unit.try_emplace(name, group).second) groups_[group].units.push_back(name);
      });
    }
  }
  for (Group& group : groups_) {
    const auto [one, two] = group.cores;
    group.is_same = one != kNoCore && two != kNoCore &&
                    facts_of(shapes_[0], splits_[0].cores[one].nodes) ==
                        facts_of(shapes_[1], splits_[1].cores[two].nodes);
  }
}

std::uint32_t Pairing::group_of(std::size_t side, NodeId id) const {
  const std::uint32_t core = splits_[side].core_of[id];
  return core == kNoCore ? kNoGroup : group_of_core_[side][core];
}

std::span<const NodeId> Pairing::outputs(std::size_t side, std::uint32_t group) const {
  const std::uint32_t core = groups_[group].cores[side];
  return core == kNoCore ? std::span<const NodeId>() : splits_[side].cores[core].outputs;
}

eval::Core Pairing::carve(std::size_t side, std::span<const std::uint32_t> groups) {
  const Decomposition& split = splits_[side];
  NodeMap<NodeId>& renamed = renamed_[side];
  std::vector<NodeId> nodes;
  for (const std::uint32_t group : groups) {
    if (const std::uint32_t core = groups_[group].cores[side]; core != kNoCore)
      std::ranges::copy(split.cores[core].nodes, std::back_inserter(nodes));
  }
  std::ranges::sort(nodes);
  eval::Core core{
      subsystem(split.system, nodes, split.system.top(), renamed), {}, NodeMap<bool>(nodes.size()), false};
  for (const std::uint32_t group : groups) {
    for (const NodeId output : outputs(side, group)) core.outputs.push_back(renamed[output]);
  }
  for (const NodeId id : nodes) core.fatal[std::exchange(renamed[id], kNoNode)] = split.fatal[id];
  return core;
}

}  // namespace failtime::equiv

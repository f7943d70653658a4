#include "equiv/pairing.h"

#include <map>
#include <unordered_map>

#include "base/narrow.h"

namespace failtime::equiv {
namespace {

using eval::Decomposition;

constexpr std::uint32_t kNoModule = Decomposition::kNoModule;

template <class Visit>
void for_each_unit(const Decomposition& split, std::uint32_t module, Visit visit) {
  for (const NodeId id : split.modules[module].nodes) {
    if (split.system.kind(id) == Kind::Component) visit(split.system.name(id));
  }
}

/// Splits both systems, then adds a gate that nothing lists over each set of components that the dynamic
/// modules of either tie together, and splits again.
Both<Decomposition> split_alike(Both<System> systems) {
  const auto split = [](System system, std::size_t first_forced) {
    NodeMap<bool> forced(system.size());
    for (std::size_t i = first_forced; i < system.size(); ++i) forced[node_at(i)] = true;
    return eval::decompose(std::move(system), std::move(forced));
  };
  Both<Decomposition> apart = {split(std::move(systems[0]), SIZE_MAX),
                               split(std::move(systems[1]), SIZE_MAX)};
  DisjointSets sets(apart[0].modules.size() + apart[1].modules.size());
  std::unordered_map<std::string_view, NodeId> set_of;
  for (const std::size_t side : kSides) {
    for (std::uint32_t module = 0; module < apart[side].modules.size(); ++module) {
      const NodeId own = node_at(side * apart[0].modules.size() + module);
      for_each_unit(apart[side], module, [&](std::string_view name) {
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
    const auto is_one_module = [&](const auto& entry) {
      const std::uint32_t module = own.module_of[entry.second.front()];
      return module != kNoModule &&
             std::ranges::all_of(entry.second, [&](NodeId id) { return own.module_of[id] == module; });
    };
    if (std::ranges::all_of(tied[side], is_one_module)) continue;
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
    for (std::uint32_t module = 0; module < splits_[side].modules.size(); ++module) {
      std::uint32_t group = narrow(groups_.size());
      for_each_unit(splits_[side], module, [&](std::string_view name) {
        if (const auto found = group_of_unit.find(name); found != group_of_unit.end()) group = found->second;
      });
      if (group == groups_.size()) groups_.push_back({{}, {kNoModule, kNoModule}, false});
      if (groups_[group].modules[side] != kNoModule)
        throw std::logic_error("a group has two cores in one system");
      groups_[group].modules[side] = module;
      group_of_module_[side].push_back(group);
      for_each_unit(splits_[side], module, [&](std::string_view name) {
        if (group_of_unit.try_emplace(name, group).second) groups_[group].units.push_back(name);
      });
    }
  }
  for (Group& group : groups_) {
    const auto [one, two] = group.modules;
    group.is_same = one != kNoModule && two != kNoModule &&
                    facts_of(shapes_[0], splits_[0].modules[one].nodes) ==
                        facts_of(shapes_[1], splits_[1].modules[two].nodes);
  }
}

std::uint32_t Pairing::group_of(std::size_t side, NodeId id) const {
  const std::uint32_t module = splits_[side].module_of[id];
  return module == kNoModule ? kNoGroup : group_of_module_[side][module];
}

std::span<const NodeId> Pairing::outputs(std::size_t side, std::uint32_t group) const {
  const std::uint32_t module = groups_[group].modules[side];
  return module == kNoModule ? std::span<const NodeId>() : splits_[side].modules[module].outputs;
}

eval::DynamicModule Pairing::carve(std::size_t side, std::span<const std::uint32_t> groups) {
  const Decomposition& split = splits_[side];
  NodeMap<NodeId>& renamed = renamed_[side];
  std::vector<NodeId> nodes;
  for (const std::uint32_t group : groups) {
    if (const std::uint32_t module = groups_[group].modules[side]; module != kNoModule)
      std::ranges::copy(split.modules[module].nodes, std::back_inserter(nodes));
  }
  std::ranges::sort(nodes);
  eval::DynamicModule module{
      subsystem(split.system, nodes, split.system.top(), renamed), {}, NodeMap<bool>(nodes.size()), false};
  for (const std::uint32_t group : groups) {
    for (const NodeId output : outputs(side, group)) module.outputs.push_back(renamed[output]);
  }
  for (const NodeId id : nodes)
    module.single_points[std::exchange(renamed[id], kNoNode)] = split.single_points[id];
  return module;
}

}  // namespace failtime::equiv

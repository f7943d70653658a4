#include "eval/compile/ties.h"

#include <map>

#include "core/system/reversible.h"

namespace failtime::eval {

Decomposition find_ties(const System& system, bool ties_clocks, NodeMap<bool> forced) {
  Graph graph = static_cast<const Graph&>(system);
  std::vector<NodeId> in_step;
  for (const NodeId id : system.ids()) {
    if (is_periodic(system, id) && ties_clocks) in_step.push_back(system.inputs(id).front());
    if (system.kind(id) == Kind::Inspection) graph[id].kind = Kind::Mutex;
    if (system.kind(id) == Kind::Connects) graph[id] = {.kind = Kind::Vote, .argument = UINT32_MAX};
    if (!is_repaired(system, id)) continue;
    Lifetime plain;
    plain.life = law::Exponential{1};
    plain.dormancy = system.lifetime(id).dormancy;
    graph[id].argument = graph.intern(plain);
  }
  if (!in_step.empty()) graph.add({.kind = Kind::Mutex}, "", in_step);
  Activation activation = system.activation().extended(graph.size(), {});
  return find_dynamic_modules({std::move(graph), system.top(), std::move(activation)}, std::move(forced));
}

std::vector<Decomposition::Members> group_under(const System& system, const NodeMap<bool>& is_open) {
  DisjointSets sets(system.size());
  NodeMap<bool> is_output(system.size());
  is_output[system.top()] = true;
  for (const NodeId id : system.ids()) {
    for (const NodeId input : system.inputs(id)) {
      if (is_open[id]) is_output[input] = true;
      if (!is_open[id]) sets.merge(id, input);
      if (system.kind(id) != Kind::Spare) continue;
      for (const NodeId member : system.activation().woken_by(input)) sets.merge(id, member);
    }
  }
  std::map<NodeId, Decomposition::Members> groups;
  for (const NodeId id : system.ids()) {
    Decomposition::Members& group = groups[sets.find(id)];
    group.nodes.push_back(id);
    if (is_output[id]) group.outputs.push_back(id);
  }
  std::vector<Decomposition::Members> list;
  list.reserve(groups.size());
  for (auto& [leader, group] : groups) list.push_back(std::move(group));
  return list;
}

}  // namespace failtime::eval

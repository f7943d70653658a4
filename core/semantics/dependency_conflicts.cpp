#include "core/semantics/dependency_conflicts.h"

#include <algorithm>

#include "core/system/disjoint_sets.h"

namespace failtime {

DependencyConflicts::DependencyConflicts(const System& system)
    : system_(system),
      parents_(system),
      group_(system.size()),
      observers_(system.size()),
      known_(system.size()) {
  // Spare gates that share a spare, or wake one another, act as one observer.
  DisjointSets groups(system.size());
  for (const NodeId gate : system.ids()) {
    if (system.kind(gate) != Kind::Spare) continue;
    for (const NodeId input : system.inputs(gate)) {
      for (const std::span<const NodeId> others : {parents_[input], system.activation().woken_by(input)}) {
        for (const NodeId other : others) {
          if (system.kind(other) == Kind::Spare) groups.merge(gate, other);
        }
      }
    }
  }
  for (const NodeId id : system.ids()) group_[id] = groups.find(id);
}

const std::vector<NodeId>& DependencyConflicts::observers_of(NodeId component) {
  std::vector<NodeId>& observers = observers_[component];
  if (known_[component]) return observers;
  known_[component] = true;
  NodeMap<bool> seen(system_.size());
  std::vector<NodeId> open = {component};
  const auto reach = [&](NodeId id) {
    if (!seen[id]) open.push_back(id);
    seen[id] = true;
  };
  while (!open.empty()) {
    const NodeId id = open.back();
    open.pop_back();
    const Kind kind = system_.kind(id);
    if (is_dynamic(kind)) observers.push_back(group_[id]);
    for (const NodeId parent : parents_[id]) {
      if (system_.kind(parent) != Kind::Dependency) {
        reach(parent);
      } else if (system_.inputs(parent).front() == id) {
        reach(system_.inputs(parent).back());
      }
    }
  }
  std::ranges::sort(observers);
  return observers;
}

bool DependencyConflicts::between(NodeId a, NodeId b) {
  // Any failure may decide whether that of a transient component would fail the top.
  if (is_transient(system_.lifetime(a)) || is_transient(system_.lifetime(b))) return true;
  const std::vector<NodeId>& others = observers_of(b);
  return std::ranges::any_of(observers_of(a),
                             [&](NodeId group) { return std::ranges::binary_search(others, group); });
}

}  // namespace failtime

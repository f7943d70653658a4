#include "eval/compile/simplify.h"

#include <algorithm>

namespace failtime::eval {
namespace {

class Flattener {
 public:
  explicit Flattener(System& system) : system_(system), uses_(system.size()), claims_(system.size()) {
    for (const NodeId id : system.ids()) {
      for (const NodeId input : system.inputs(id)) {
        ++uses_[input];
        if (system.kind(id) == Kind::Spare) ++claims_[input];
      }
    }
    ++uses_[system.top()];
  }

  /// Whether anything changed.
  bool run() {
    for (const NodeId id : system_.ids()) {
      const Kind kind = system_.kind(id);
      const bool is_trivial = (kind == Kind::Pand || kind == Kind::Por) && system_.inputs(id).size() == 1;
      if (!is_trivial && (kind != Kind::Spare || !is_hot(id))) continue;
      system_[id].kind = Kind::And;
      system_[id].exclusive = false;
    }
    NodeMap<bool> merged(system_.size());
    for (const NodeId id : system_.ids() | std::views::reverse) {
      if (!merged[id] && (system_.kind(id) == Kind::Or || system_.kind(id) == Kind::And)) flatten(id, merged);
    }
    return changed_;
  }

 private:
  /// Nothing waits for it and nothing competes with it, so it fails when all its inputs have.
  [[nodiscard]] bool is_hot(NodeId gate) const {
    const auto is_indifferent = [&](NodeId id) {
      return system_.kind(id) == Kind::Component ? !system_.waits(id) : system_.kind(id) != Kind::Spare;
    };
    return std::ranges::all_of(system_.inputs(gate), [&](NodeId input) {
      return claims_[input] == 1 && std::ranges::all_of(system_.activation().woken_by(input), is_indifferent);
    });
  }

  [[nodiscard]] bool merges_into(NodeId input, Kind kind) const {
    const std::size_t count = system_.inputs(input).size();
    if (uses_[input] != 1 || !is_static_gate(system_.kind(input))) return false;
    return (system_.kind(input) == kind && count > 0) || (count == 1 && system_.threshold(input) == 1);
  }

  void flatten(NodeId gate, NodeMap<bool>& merged) {
    const Kind kind = system_.kind(gate);
    bool changed = false;
    inputs_.clear();
    open_.assign(system_.inputs(gate).rbegin(), system_.inputs(gate).rend());
    while (!open_.empty()) {
      const NodeId input = open_.back();
      open_.pop_back();
      if (merges_into(input, kind)) {
        changed = merged[input] = true;
        open_.insert(open_.end(), system_.inputs(input).rbegin(), system_.inputs(input).rend());
      } else {
        inputs_.push_back(input);
      }
    }
    if (changed) system_.set_inputs(gate, inputs_);
    changed_ = changed_ || changed;
  }

  System& system_;
  NodeMap<std::uint32_t> uses_, claims_;
  std::vector<NodeId> inputs_, open_;
  bool changed_ = false;
};

}  // namespace

NodeMap<bool> find_single_points_of_failure(const System& system) {
  NodeMap<bool> single_points(system.size());
  single_points[system.top()] = true;
  for (const NodeId id : system.ids() | std::views::reverse) {
    if (!single_points[id] || !is_static_gate(system.kind(id)) || system.threshold(id) != 1) continue;
    for (const NodeId input : system.inputs(id)) single_points[input] = true;
  }
  return single_points;
}

System without(System system, const NodeMap<bool>& dropped) {
  std::vector<NodeId> kept;
  kept.reserve(system.size());
  for (const NodeId id : system.ids()) {
    if (!dropped[id]) kept.push_back(id);
  }
  if (kept.size() == system.size()) return system;
  NodeMap<NodeId> renamed(system.size(), kNoNode);
  return subsystem(system, kept, system.top(), renamed);
}

System without_loose_gates(System system) {
  NodeMap<bool> loose(system.size(), true);
  loose[system.top()] = false;
  for (const NodeId id : system.ids() | std::views::reverse) {
    if (is_dynamic(system.kind(id))) loose[id] = false;
    if (loose[id]) continue;
    for (const NodeId input : system.inputs(id)) loose[input] = false;
  }
  return without(std::move(system), loose);
}

System prune(System system) {
  NodeMap<bool> dropped = find_relevant(system);
  for (const NodeId id : system.ids()) dropped[id] = !dropped[id];
  return without(std::move(system), dropped);
}

System simplify(System system, Constants constants) {
  system = prune(fold_constants(std::move(system), constants));
  return Flattener(system).run() ? prune(std::move(system)) : std::move(system);
}

}  // namespace failtime::eval

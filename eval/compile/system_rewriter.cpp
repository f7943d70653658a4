#include "eval/compile/system_rewriter.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "core/system/pools.h"
#include "core/system/shape.h"

namespace failtime::eval {

void SystemRewriter::add_causes(NodeId id, std::vector<NodeId> causes) {
  const std::vector<NodeId> inputs(graph_.inputs(id).begin(), graph_.inputs(id).end());
  const Node node = graph_[id];
  const NodeId own = graph_.add(node, std::string(graph_.name(id)), inputs);
  moved_.emplace_back(id, own);
  causes.insert(causes.begin(), own);
  graph_[id] = {.kind = Kind::Or, .where = node.where};
  graph_.set_inputs(id, causes);
}

System SystemRewriter::finish() && {
  NodeMap<bool> dropped(graph_.size());
  for (const NodeId id : dropped_) dropped[id] = true;
  for (const auto& [id, own] : moved_) redirect_dependencies(id, own);
  Diagnostics no_cycles(graph_.sources());
  std::vector<NodeId> order = order_by_height(graph_, no_cycles);
  if (no_cycles.has_errors()) throw std::logic_error("rewriting a system made a cycle");
  if (!keeps_rivals(order)) return system_;
  std::erase_if(order, [&](NodeId id) { return static_cast<bool>(dropped[id]); });
  Activation activation = system_.activation().extended(graph_.size(), moved_);
  NodeMap<NodeId> renamed(graph_.size(), kNoNode);
  return subsystem({std::move(graph_), system_.top(), std::move(activation)}, order, system_.top(), renamed);
}

bool SystemRewriter::keeps_rivals(std::span<const NodeId> order) const {
  const std::vector<Rivals> rivals = find_rivals(system_);
  if (rivals.empty()) return true;
  NodeMap<std::size_t> places = places_in(order);
  for (const auto& [id, own] : moved_) places[id] = places[own];
  return std::ranges::all_of(rivals,
                             [&](const Rivals& two) { return places[two.first] < places[two.second]; });
}

/// The dependencies that stay still fail the component itself.
void SystemRewriter::redirect_dependencies(NodeId id, NodeId own) {
  if (!parents_) parents_.emplace(system_);
  for (const NodeId parent : (*parents_)[id]) {
    if (graph_.kind(parent) != Kind::Dependency || graph_.inputs(parent).back() != id) continue;
    graph_.set_inputs(parent, std::array{graph_.inputs(parent).front(), own});
  }
}

}  // namespace failtime::eval

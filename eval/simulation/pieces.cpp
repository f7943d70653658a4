#include "eval/simulation/pieces.h"

#include <algorithm>
#include <map>

#include "base/sorting.h"
#include "core/system/disjoint_sets.h"

namespace failtime::eval::sim {
namespace {

/// The components that can fail in one instant with others, under a gate that observes their order.
NodeMap<bool> find_contenders(const System& module) {
  NodeMap<bool> is_observed(module.size());
  NodeMap<bool> is_dependent(module.size());
  NodeMap<bool> contends(module.size());
  for (const NodeId id : module.ids() | std::views::reverse) {
    const Kind kind = module.kind(id);
    if (kind == Kind::Dependency) {
      is_dependent[module.inputs(id).back()] = true;
    } else if (kind == Kind::Component) {
      const Lifetime& lifetime = module.lifetime(id);
      contends[id] = (is_observed[id] || module.waits(id)) &&
                     (is_dependent[id] || may_fail_at_once(lifetime) || lifetime.dormant);
    } else if (is_observed[id] || is_dynamic(kind)) {
      for (const NodeId input : module.inputs(id)) is_observed[input] = true;
    }
  }
  return contends;
}

}  // namespace

std::vector<Piece> find_pieces(const System& module, std::span<const NodeId> outputs) {
  constexpr std::size_t kMostSearched = 20'000'000;
  const NodeMap<bool> contends = find_contenders(module);
  const auto is_contender = [&](NodeId id) { return static_cast<bool>(contends[id]); };
  // A transient component must know whether it fails the top.
  const auto is_transient = [&](NodeId id) {
    return module.kind(id) == Kind::Component && module.lifetime(id).transient;
  };
  if (outputs.size() < 2 || outputs.size() * module.size() > kMostSearched ||
      std::ranges::count_if(module.ids(), is_contender) < 4 ||
      std::ranges::any_of(module.ids(), is_transient))
    return {};
  DisjointSets groups(module.size());
  std::map<NodeId, std::vector<NodeId>> needs;
  for (const NodeId output : outputs) {
    const NodeMap<bool> relevant = find_relevant(module, output);
    for (const NodeId id : module.ids()) {
      if (relevant[id]) needs[output].push_back(id);
      if (relevant[id] && contends[id]) groups.merge(output, id);
    }
  }
  NodeMap<std::uint32_t> contenders(module.size());
  for (const NodeId id : module.ids()) contenders[groups.find(id)] += contends[id] ? 1U : 0U;
  // The outputs without an order stay together.
  std::map<NodeId, Piece> by_group;
  for (const auto& [output, nodes] : needs) {
    Piece& piece = by_group[contenders[groups.find(output)] > 1 ? groups.find(output) : kNoNode];
    piece.outputs.push_back(output);
    piece.nodes.insert(piece.nodes.end(), nodes.begin(), nodes.end());
  }
  if (by_group.size() - by_group.count(kNoNode) < 2) return {};
  std::vector<Piece> pieces;
  pieces.reserve(by_group.size());
  for (auto& [group, piece] : by_group) sort_unique(pieces.emplace_back(std::move(piece)).nodes);
  return pieces;
}

}  // namespace failtime::eval::sim

#include "eval/compile/spare_causes.h"

#include <algorithm>
#include <array>
#include <map>

#include "base/sorting.h"
#include "core/system/disjoint_sets.h"
#include "core/system/pools.h"
#include "eval/compile/system_rewriter.h"

namespace failtime::eval {
namespace {

struct SparePool {
  std::vector<NodeId> gates, spares;
};

std::map<NodeId, SparePool> gather_pools(const System& system) {
  DisjointSets sets(system.size());
  std::vector<NodeId> gates;
  for (const NodeId id : system.ids()) {
    if (system.kind(id) != Kind::Spare) continue;
    gates.push_back(id);
    for (const NodeId input : system.inputs(id)) sets.merge(id, input);
  }
  std::map<NodeId, SparePool> pools;
  for (const NodeId gate : gates) {
    SparePool& pool = pools[sets.find(gate)];
    pool.gates.push_back(gate);
    std::ranges::copy(system.inputs(gate).subspan(1), std::back_inserter(pool.spares));
  }
  for (auto& [leader, pool] : pools) sort_unique(pool.spares);
  return pools;
}

/// The shared components that every spare lists. None unless the rest of each spare is its own, because
/// a spare that the cause has failed is now still claimed and woken, which nothing may see.
std::vector<NodeId> common_causes(const System& system, const Parents& parents, const SparePool& pool) {
  std::vector<NodeId> causes;
  for (const NodeId spare : pool.spares) {
    const std::span<const NodeId> inputs = system.inputs(spare);
    const auto claims = [&](NodeId gate) {
      return system.kind(gate) == Kind::Spare && system.inputs(gate).front() != spare;
    };
    const auto is_component = [&](NodeId id) { return system.kind(id) == Kind::Component; };
    const auto is_own = [&](NodeId id) {
      return is_component(id) && (!system.waits(id) || (parents[id].size() == 1 && parents[id][0] == spare));
    };
    if (system.kind(spare) != Kind::Or || spare == system.top() ||
        !std::ranges::all_of(parents[spare], claims) ||
        !std::ranges::all_of(system.activation().woken_by(spare), is_own)) {
      return {};
    }
    if (spare == pool.spares.front()) {
      std::ranges::copy_if(inputs, std::back_inserter(causes), [&](NodeId id) {
        return is_component(id) && !system.waits(id) && parents[id].size() > pool.spares.size();
      });
    }
    std::erase_if(causes, [&](NodeId id) { return std::ranges::count(inputs, id) == 0; });
  }
  sort_unique(causes);
  return causes;
}

}  // namespace

System lift_spare_causes(System system) {
  const auto has_subtree_spare = [&](NodeId id) {
    return system.kind(id) == Kind::Spare && system.kind(system.inputs(id).back()) == Kind::Or;
  };
  if (std::ranges::none_of(system.ids(), has_subtree_spare) || !find_spare_races(system).empty())
    return system;
  const Parents parents(system);
  SystemRewriter draft(system);
  Graph& graph = draft.graph();
  bool changed = false;
  for (const auto& [leader, pool] : gather_pools(system)) {
    const std::vector<NodeId> causes = common_causes(system, parents, pool);
    if (causes.empty()) continue;
    changed = true;
    for (const NodeId spare : pool.spares) {
      std::vector<NodeId> rest(system.inputs(spare).begin(), system.inputs(spare).end());
      std::erase_if(rest, [&](NodeId id) { return std::ranges::binary_search(causes, id); });
      graph.set_inputs(spare, rest);
    }
    const NodeId cause =
        graph.add({.kind = Kind::Or, .where = system[pool.spares.front()].where}, "", causes);
    for (const NodeId gate : pool.gates) {
      const std::array both = {system.inputs(gate).front(), cause};
      draft.add_causes(gate, {graph.add({.kind = Kind::And, .where = system[gate].where}, "", both)});
    }
  }
  return changed ? std::move(draft).finish() : std::move(system);
}

}  // namespace failtime::eval

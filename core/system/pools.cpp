#include "core/system/pools.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/sorting.h"
#include "core/system/disjoint_sets.h"
#include "core/system/repair.h"

namespace failtime {
namespace {

constexpr std::string_view kOverlapHint =
    "take what they share out of both, and let it fail them with 'fdep'";

/// The spare gates that share an input with another, by pool.
std::map<NodeId, std::vector<NodeId>> find_pools(const System& system) {
  DisjointSets sets(system.size());
  NodeMap<NodeId> claimant(system.size(), kNoNode);
  std::vector<NodeId> rivals;
  for (const NodeId gate : system.ids()) {
    if (system.kind(gate) != Kind::Spare) continue;
    for (const NodeId input : system.inputs(gate)) {
      const NodeId other = std::exchange(claimant[input], gate);
      if (other == kNoNode || other == gate) continue;
      sets.merge(gate, other);
      rivals.insert(rivals.end(), {gate, other});
    }
  }
  sort_unique(rivals);
  std::map<NodeId, std::vector<NodeId>> pools;
  for (const NodeId gate : rivals) pools[sets.find(gate)].push_back(gate);
  return pools;
}

struct Owner {
  NodeId pool = kNoNode, input = kNoNode;
};

bool inputs_meet(const System& system, const std::vector<NodeId>& gates, NodeMap<Owner>& owners) {
  for (const NodeId gate : gates) {
    for (const NodeId input : system.inputs(gate)) {
      for (std::vector<NodeId> open = {input}; !open.empty();) {
        const NodeId id = open.back();
        open.pop_back();
        if (owners[id].pool == gates.front()) {
          if (owners[id].input != input) return true;
          continue;
        }
        owners[id] = {gates.front(), input};
        open.insert(open.end(), system.inputs(id).begin(), system.inputs(id).end());
      }
    }
  }
  return false;
}

void check_overlaps(const System& system, Diagnostics& diagnostics) {
  const Activation& activation = system.activation();
  std::vector<NodeId> first_input(activation.module_count(), kNoNode);
  for (const NodeId gate : system.ids()) {
    if (system.kind(gate) != Kind::Spare) continue;
    for (const NodeId input : system.inputs(gate)) {
      const std::uint32_t module = activation.module_of(input);
      if (module == Activation::kNoModule) {
        if (input == system.inputs(gate).front()) continue;
        diagnostics.warning(
            system[gate].where,
            fmt::format("the spare {} is joined to the top through other gates too, so it is never dormant",
                        system.mention(input)),
            "if it should wait, link it to the rest with 'fdep' instead of a gate");
      } else if (first_input[module] == kNoNode) {
        first_input[module] = input;
      } else if (first_input[module] != input) {
        diagnostics.error(
            system[gate].where,
            fmt::format("the spare modules {} and {} overlap, so that waking one has no clear meaning",
                        system.mention(first_input[module]), system.mention(input)),
            std::string(kOverlapHint));
      }
      if (input != system.inputs(gate).front() &&
          std::ranges::binary_search(activation.woken_by(input), gate)) {
        diagnostics.warning(
            system[gate].where,
            fmt::format("{} lies in the module of its own spare {}, so it cannot wake that module",
                        system.mention(gate), system.mention(input)),
            "remove the gate that joins the two");
      }
    }
  }
}

/// Modules may have common ground only if they serve different pools.
void check_common_ground(const System& system, Diagnostics& diagnostics) {
  const std::vector<NodeId>& common = system.activation().common_ground();
  if (common.empty()) return;
  std::map<NodeId, std::vector<NodeId>> pools = find_pools(system);
  NodeMap<bool> pooled(system.size());
  for (const auto& [leader, gates] : pools) {
    for (const NodeId gate : gates) pooled[gate] = true;
  }
  for (const NodeId gate : system.ids()) {
    if (system.kind(gate) == Kind::Spare && !pooled[gate]) pools[gate] = {gate};
  }
  NodeMap<Owner> owners(system.size());
  for (const auto& [leader, gates] : pools) {
    if (!inputs_meet(system, gates, owners)) continue;
    diagnostics.error(system[gates.front()].where,
                      fmt::format("the spare modules of {} overlap", system.mention(gates.front())),
                      std::string(kOverlapHint));
  }
  for (const NodeId id : common) {
    diagnostics.warning(system[id].where,
                        system.mention(id) + " makes spare modules overlap; each is woken by itself",
                        "Storm refuses such a tree; DFTCalc reads it this way");
  }
}

}  // namespace

std::vector<NodeId> find_spare_races(const System& system) {
  std::vector<NodeId> has_spare_race;
  const std::map<NodeId, std::vector<NodeId>> pools = find_pools(system);
  NodeMap<Owner> owners(pools.empty() ? 0 : system.size());
  for (const auto& [leader, gates] : pools) {
    if (inputs_meet(system, gates, owners))
      has_spare_race.insert(has_spare_race.end(), gates.begin(), gates.end());
  }
  return has_spare_race;
}

std::vector<Rivals> find_rivals(const System& system) {
  std::vector<Rivals> rivals;
  const std::map<NodeId, std::vector<NodeId>> pools = find_pools(system);
  if (pools.empty()) return rivals;
  const NodeMap<bool> reversible =
      has_repair(system) ? find_reversible(system) : NodeMap<bool>(system.size());
  NodeMap<Owner> owners(system.size());
  for (const auto& [leader, gates] : pools) {
    if (!reversible[gates.front()] && !inputs_meet(system, gates, owners)) continue;
    for (std::size_t i = 1; i < gates.size(); ++i) rivals.push_back({gates[i - 1], gates[i]});
  }
  return rivals;
}

void check_spare_modules(const System& system, Diagnostics& diagnostics) {
  check_overlaps(system, diagnostics);
  check_common_ground(system, diagnostics);
  if (system.activation().starts_dormant(system.top())) {
    diagnostics.warning(
        system[system.top()].where,
        fmt::format("the top, {}, lies in a spare module, and is dormant until that is claimed",
                    system.mention(system.top())),
        "the results include that wait; to study it alone, make or(NAME) the top");
  }
  for (const NodeId gate : find_spare_races(system)) {
    diagnostics.warning(
        system[gate].where,
        system.mention(gate) + " and a gate that shares its spares may need one in the same instant",
        "the lower gate claims first, or else the one defined first; check that this is meant");
  }
  for (const auto& [first, second] : find_rivals(system)) {
    const Span& one = system[first].where;
    const Span& other = system[second].where;
    if (one.file != other.file || one.offset <= other.offset) continue;
    diagnostics.warning(
        one,
        fmt::format("{} gets a shared spare before {}, although that is written first", system.mention(first),
                    system.mention(second)),
        "the lower gate claims first, and then one with a name; a second name counts as a gate");
  }
}

}  // namespace failtime

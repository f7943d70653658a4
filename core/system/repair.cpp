#include "core/system/repair.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/system/reversible.h"

namespace failtime {
namespace {

/// What has no established meaning under an inspection; empty if all has.
std::string_view unfit_for_inspection(const Lifetime& lifetime) {
  const bool has_phases = std::holds_alternative<law::Gamma>(lifetime.life);
  if (ctmc_of(lifetime)) return "is a Markov block";
  if (lifetime.is_house || std::holds_alternative<law::Formula>(lifetime.life)) return "has no lifetime";
  if (has_phases && lifetime.share != 1) return "has both 'prob' and several phases";
  if (has_phases && lifetime.repair > 0) return "has both 'repair' and several phases";
  if (lifetime.alarm > 0 && std::holds_alternative<law::Shifted>(lifetime.life))
    return "has both 'interval' and 'shift'";
  const auto* gamma = std::get_if<law::Gamma>(&lifetime.life);
  if (gamma && lifetime.alarm > 0 && !gamma->shape.integer()) return "has an 'interval' but no phases";
  return {};
}

std::string unfit_under_repair(const System& system, NodeId id, const NodeMap<bool>& reversible) {
  const Node& node = system[id];
  if (node.kind == Kind::Component && system.lifetime(id).transient) return "a transient failure";
  if (node.kind == Kind::Not) return "a negation";
  if (is_formula(system, id)) return "an unavailability formula";
  if (!reversible[id]) return {};
  if (node.kind == Kind::Component && system.lifetime(id).dormant) return "a dormant law";
  if (node.kind == Kind::Dependency)
    return reversible[system.inputs(id).back()] ? "the dependent of a dependency" : "";
  if (node.exclusive) return "an exclusive order gate";
  return traits_of(node.kind).is_repairable ? "" : fmt::format("a {}", noun(node.kind));
}

/// Both rules are DFTCalc's, and few who write such a model mean them.
void warn_of_single_draws(const System& system, NodeId id, const NodeMap<bool>& reversible,
                          Diagnostics& diagnostics) {
  if (system.kind(id) == Kind::Dependency && reversible[system.inputs(id).front()]) {
    diagnostics.warning(
        system[id].where,
        fmt::format(
            "{} fires once, and is never withdrawn: what it fails stays failed when its trigger is repaired",
            system.mention(id)),
        "if that is to be down only while the trigger is, list the trigger beside it in an 'or' or a "
        "'series'");
  }
  if (!is_repaired(system, id) || system.kind(id) != Kind::Component) return;
  const Lifetime& lifetime = system.lifetime(id);
  const bool is_coin = is_decided_at_start(lifetime);
  if (never_fails(lifetime) || (is_coin ? lifetime.life == Law(law::Fixed{1}) : lifetime.share == 1)) return;
  diagnostics.warning(
      system[id].where,
      fmt::format("the probability of {} is drawn once, and not at each demand or after each repair",
                  system.mention(id)),
      is_coin ? "once repaired it never fails again; for a chance at each demand, write the whole standby "
                "system as a Markov block"
              : "if it fails once it always may; res= undoes a share of the failures each time");
}

}  // namespace

bool has_repair(const Graph& graph) {
  return graph.has(Kind::Inspection) ||
         (std::ranges::any_of(graph.lifetimes(), is_repairable) &&
          std::ranges::any_of(graph.ids(), [&](NodeId id) { return is_repaired(graph, id); }));
}

void mark_inspected(Graph& graph, Diagnostics& diagnostics) {
  for (const NodeId inspection : graph.ids()) {
    if (graph.kind(inspection) != Kind::Inspection) continue;
    bool repairs = false;
    for (const NodeId id : graph.inputs(inspection)) {
      if (graph.kind(id) != Kind::Component) continue;
      Lifetime lifetime = graph.lifetime(id);
      if (const std::string_view problem = unfit_for_inspection(lifetime); !problem.empty()) {
        diagnostics.error(
            graph[id].where,
            fmt::format("{} {}, so its inspection has no established meaning", graph.mention(id), problem),
            "describe its maintenance in a Markov block");
      }
      repairs = lifetime.is_inspected = true;
      graph[id].argument = graph.intern(lifetime);
    }
    if (!repairs) {
      diagnostics.warning(graph[inspection].where,
                          graph.mention(inspection) + " lists no component, so it repairs nothing",
                          "a listed gate only raises the flag; list the components under it too");
    }
  }
}

NodeMap<bool> find_reversible(const System& system) {
  const Parents parents(system);
  NodeMap<bool> reversible(system.size());
  NodeMap<bool> is_released(system.size());
  std::vector<NodeId> open;
  const auto reach = [&](NodeId id) {
    if (!reversible[id]) open.push_back(id);
    reversible[id] = true;
  };
  for (const NodeId id : system.ids()) {
    if (system.kind(id) == Kind::Not || is_repaired(system, id)) reach(id);
  }
  while (!open.empty()) {
    const NodeId id = open.back();
    open.pop_back();
    std::ranges::for_each(parents[id], reach);
    if (system.kind(id) != Kind::Spare) continue;
    for (const NodeId input : system.inputs(id)) {
      if (is_released[input]) continue;
      is_released[input] = true;
      for (const NodeId rival : parents[input]) {
        if (system.kind(rival) == Kind::Spare) reach(rival);
      }
    }
  }
  return reversible;
}

NodeId find_repaired_dynamics(const System& system) {
  if (!has_repair(system)) return kNoNode;
  const NodeMap<bool> reversible = find_reversible(system);
  for (const NodeId id : system.ids()) {
    if (system.kind(id) == Kind::Inspection || (is_dynamic(system.kind(id)) && reversible[id])) return id;
  }
  return kNoNode;
}

void check_repair(const System& system, Diagnostics& diagnostics) {
  if (!has_repair(system)) return;
  const NodeMap<bool> reversible = find_reversible(system);
  const NodeMap<bool> over_spare_gate =
      find_above(system, [&](NodeId id) { return system.kind(id) == Kind::Spare; });
  for (const NodeId id : system.ids()) {
    warn_of_single_draws(system, id, reversible, diagnostics);
    std::string construct = unfit_under_repair(system, id, reversible);
    if (system.kind(id) == Kind::Spare && reversible[id] &&
        (system.activation().starts_dormant(id) ||
         std::ranges::any_of(system.inputs(id), [&](NodeId input) { return over_spare_gate[input]; })))
      construct = "one spare gate inside another";
    if (construct.empty()) continue;
    diagnostics.error(
        system[id].where,
        fmt::format("repair has no established meaning with {}: {}", construct, system.mention(id)),
        "keep repair away from it, or describe that part as a Markov block");
  }
}

Lifetime without_repair(Lifetime lifetime) {
  lifetime.repair = 0;
  lifetime.is_inspected = false;
  if (const Ctmc* process = ctmc_of(lifetime))
    lifetime.life = law::Markov{std::make_shared<Ctmc>(until_down(*process))};
  return lifetime;
}

System without_repair(const System& system) {
  std::vector<NodeId> kept;
  std::ranges::copy_if(system.ids(), std::back_inserter(kept),
                       [&](NodeId id) { return system.kind(id) != Kind::Inspection; });
  NodeMap<NodeId> renamed(system.size(), kNoNode);
  System result = subsystem(system, kept, system.top(), renamed);
  std::map<std::uint32_t, std::uint32_t> known;
  for (const NodeId id : result.ids()) {
    if (!is_repaired(result, id)) continue;
    const auto [entry, is_new] = known.try_emplace(result[id].argument);
    if (is_new) entry->second = result.intern(without_repair(result.lifetime(id)));
    result[id].argument = entry->second;
  }
  return result;
}

}  // namespace failtime

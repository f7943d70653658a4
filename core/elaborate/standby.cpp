#include "core/elaborate/standby.h"

#include <fmt/format.h>

#include <bitset>

namespace failtime {
namespace {

/// The keywords of the spare gates that an element waits for.
using Keywords = std::bitset<3>;

std::size_t bit(Standby standby) { return static_cast<std::size_t>(standby); }

/// A primary waits only as long as its gate does, so it takes the keyword from further up.
NodeMap<Keywords> find_keywords(const Graph& graph, const Activation& activation) {
  NodeMap<Keywords> keywords(graph.size());
  std::vector<Keywords> passed_on(activation.module_count());
  for (const NodeId gate : graph.ids() | std::views::reverse) {
    if (graph.kind(gate) != Kind::Spare) continue;
    Keywords passing = keywords[gate];
    for (const NodeId input : graph.inputs(gate)) {
      const std::span<const NodeId> members = activation.woken_by(input);
      if (!members.empty() && (passing & ~passed_on[activation.module_of(input)]).any()) {
        passed_on[activation.module_of(input)] |= passing;
        for (const NodeId member : members) keywords[member] |= passing;
      }
      passing = Keywords().set(bit(graph[gate].standby));
    }
  }
  return keywords;
}

void check_written(const Graph& graph, NodeId component, Keywords keywords, Diagnostics& diagnostics) {
  const Lifetime& lifetime = graph.lifetime(component);
  const bool not_cold = keywords[bit(Standby::Cold)] && (lifetime.dormant || lifetime.dormancy != 0);
  const bool not_hot = keywords[bit(Standby::Hot)] && (lifetime.dormant || lifetime.dormancy != 1);
  if (!not_cold && !not_hot) return;
  diagnostics.warning(
      graph[component].where,
      fmt::format("{} is a {} spare, but has {}, which is what counts", graph.mention(component),
                  not_cold ? "cold" : "hot", describe_dormancy(lifetime)),
      "use 'wsp' for its gate, or remove the attribute");
}

}  // namespace

void settle_dormancy(Graph& graph, const Activation& activation, Diagnostics& diagnostics) {
  if (activation.module_count() == 0) return;
  const NodeMap<Keywords> keywords = find_keywords(graph, activation);
  for (const NodeId id : graph.ids()) {
    if (graph.kind(id) != Kind::Component || keywords[id].none()) continue;
    if (is_decided_at_start(graph.lifetime(id))) continue;
    const bool implies_cold =
        !graph[id].dormancy_written && keywords[id] == Keywords().set(bit(Standby::Cold));
    if (never_fails(graph.lifetime(id)) && !implies_cold) continue;
    if (graph[id].dormancy_written) {
      check_written(graph, id, keywords[id], diagnostics);
    } else if (keywords[id][bit(Standby::Cold)] && keywords[id].count() > 1) {
      diagnostics.error(graph[id].where,
                        graph.mention(id) + " has no 'dorm', and is a cold spare of one gate only",
                        "say how fast it ages while it waits, with dorm=");
    } else if (keywords[id][bit(Standby::Cold)]) {
      Lifetime cold = graph.lifetime(id);
      cold.dormancy = 0;
      graph[id].argument = graph.intern(cold);
    } else if (keywords[id][bit(Standby::Warm)]) {
      diagnostics.warning(
          graph[id].where,
          graph.mention(id) + " is a warm spare without 'dorm', so it ages at full pace while it waits",
          "add dorm=, from 0 for a cold spare to 1 for a hot one");
    }
  }
}

}  // namespace failtime

#include "core/system/reversible.h"

#include <fmt/format.h>

namespace failtime {

bool has_reversible(const Graph& graph) {
  return std::ranges::any_of(graph.ids(), [&](NodeId id) { return is_reversible(graph, id); });
}

bool has_negation(const Graph& graph) { return graph.has(Kind::Not); }

NodeMap<Polarity> find_polarities(const System& system) {
  NodeMap<Polarity> polarities(system.size());
  polarities[system.top()].is_plain = true;
  for (const NodeId id : system.ids() | std::views::reverse) {
    Polarity passed = polarities[id];
    if (system.kind(id) == Kind::Not) std::swap(passed.is_plain, passed.is_negated);
    for (const NodeId input : system.inputs(id)) {
      polarities[input].is_plain |= passed.is_plain;
      polarities[input].is_negated |= passed.is_negated;
    }
  }
  return polarities;
}

void check_reversible(const System& system, Diagnostics& diagnostics) {
  if (!has_reversible(system)) return;
  const NodeMap<bool> mends =
      find_above(system, [&](NodeId id) { return is_reversible(system, id) && !is_repaired(system, id); });
  for (const NodeId id : system.ids()) {
    const bool is_transient =
        system.kind(id) == Kind::Component && system.lifetime(id).transient && mends[system.top()];
    if (!is_transient && !(is_dynamic(system.kind(id)) && mends[id])) continue;
    diagnostics.error(
        system[id].where,
        fmt::format("{} needs a time of failure, but {} can cease to be failed", system.mention(id),
                    is_transient ? "the top" : "an input"),
        "keep 'not', 'xor' and unavailability= away from dynamic gates, dependencies and restrictions");
  }
}

}  // namespace failtime

#pragma once

#include <algorithm>

#include "core/system/system.h"

// Negations, components whose unavailability is a formula, and those that are repaired can cease to be
// failed. They have a state at each time, but no one time of failure.

namespace failtime {

[[nodiscard]] inline bool is_repaired(const Graph& graph, NodeId id) {
  return graph.kind(id) == Kind::Component && is_repairable(graph.lifetime(id));
}

[[nodiscard]] inline bool is_formula(const Graph& graph, NodeId id) {
  return graph.kind(id) == Kind::Component && std::holds_alternative<law::Formula>(graph.lifetime(id).life);
}

[[nodiscard]] inline bool is_reversible(const Graph& graph, NodeId id) {
  return graph.kind(id) == Kind::Not || is_formula(graph, id) || is_repaired(graph, id);
}

[[nodiscard]] bool has_reversible(const Graph& graph);
[[nodiscard]] inline bool has_dynamic(const Graph& graph) {
  return std::ranges::any_of(graph.ids(), [&](NodeId id) { return is_dynamic(graph.kind(id)); });
}
[[nodiscard]] bool has_negation(const Graph& graph);

/// The nodes that are chosen, and all above them.
template <class Chosen>
[[nodiscard]] NodeMap<bool> find_above(const System& system, Chosen chosen) {
  NodeMap<bool> above(system.size());
  for (const NodeId id : system.ids())
    above[id] = chosen(id) || std::ranges::any_of(system.inputs(id), [&](NodeId input) {
                  return static_cast<bool>(above[input]);
                });
  return above;
}

/// Whether an element reaches the top through an even number of negations, an odd number, or both.
struct Polarity {
  bool is_plain = false, is_negated = false;
};
[[nodiscard]] NodeMap<Polarity> find_polarities(const System& system);

/// Reports what needs a time of failure from an element that has none.
void check_reversible(const System& system, Diagnostics& diagnostics);

}  // namespace failtime

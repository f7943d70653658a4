#include "analysis/importance/diagnosis.h"

#include <algorithm>

#include "analysis/elements.h"
#include "analysis/importance/intervention.h"
#include "base/limits.h"

namespace failtime::eval {
namespace {

Estimate solved(const ExtendedDouble& probability) { return {probability, probability * 1e-11}; }

std::optional<Estimate> probability_of(const System& system, NodeId element, const Time& time,
                                       const Budget& budget) {
  try {
    const Evaluation evaluation = evaluate_element(system, element, time, budget);
    const Value& failed = evaluation.points.front().odds.worst.unreliability;
    if (evaluation.points_spread == RangeKind::None && !failed.ceiling()) return solved(failed.wide());
  } catch (const EngineError&) {
    budget.check();
  }
  return std::nullopt;
}

/// Whether the top cannot fail without the component, as far as single gates show.
bool is_needed(const System& system, NodeId component) {
  const Parents parents(system);
  const auto is_spare_gate = [&](NodeId id) { return system.kind(id) == Kind::Spare; };
  NodeMap<bool> needed(system.size());
  needed[system.top()] = true;
  for (const NodeId id : system.ids() | std::views::reverse) {
    const Kind kind = system.kind(id);
    const bool needs_all =
        kind == Kind::Pand || (is_static_gate(kind) && system.threshold(id) == system.inputs(id).size());
    for (const NodeId input : needed[id] ? system.inputs(id) : std::span<const NodeId>()) {
      if (needs_all || (is_spare_gate(id) && std::ranges::count_if(parents[input], is_spare_gate) == 1))
        needed[input] = true;
    }
  }
  return needed[component];
}

}  // namespace

Diagnosis diagnose(const System& system, NodeId component, const ExtendedDouble& top_failed, const Time& time,
                   const Budget& budget) {
  Diagnosis diagnosis = {probability_of(system, component, time, budget), solved(top_failed)};
  if (is_needed(system, component)) return diagnosis;
  Graph graph = static_cast<const Graph&>(system);
  const NodeId both = graph.add({.kind = Kind::And, .where = system[component].where}, "",
                                std::array{system.top(), component});
  Activation activation = system.activation().extended(graph.size(), {});
  diagnosis.with_top =
      probability_of({std::move(graph), system.top(), std::move(activation)}, both, time, budget);
  return diagnosis;
}

std::map<std::string_view, Steered> find_steered(const System& system) {
  std::map<std::string_view, Steered> steered;
  NodeMap<bool> restricted(system.size());
  NodeMap<bool> dependent(system.size());
  for (const NodeId id : system.ids() | std::views::reverse) {
    const Kind kind = system.kind(id);
    if (kind == Kind::Dependency) dependent[system.inputs(id).back()] = true;
    for (const NodeId input : system.inputs(id))
      restricted[input] = restricted[input] || restricted[id] || is_restriction(kind);
    if (has_importance(system, id) &&
        (restricted[id] || dependent[id] || system.waits(id) || is_transient(system.lifetime(id))))
      steered.emplace(system.name(id), Steered{id, Steered::Reach::OwnModule});
  }
  // Dependencies are rewritten for the sake of the top alone, so a module may no longer show what they do.
  if (!system.has(Kind::Dependency)) return steered;
  const bool is_costly = steered.size() * system.size() > kMostDiagnosedNodes;
  for (auto& [name, component] : steered) {
    if (is_costly) {
      component.reach = Steered::Reach::TooCostly;
      continue;
    }
    const NodeMap<bool> relevant = find_relevant(system, component.id);
    if (std::ranges::any_of(system.ids(),
                            [&](NodeId id) { return relevant[id] && system.kind(id) == Kind::Dependency; }))
      component.reach = Steered::Reach::WholeSystem;
  }
  return steered;
}

}  // namespace failtime::eval

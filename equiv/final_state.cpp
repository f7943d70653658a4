#include "equiv/final_state.h"

#include <unordered_map>

#include "equiv/replay.h"
#include "eval/methods/connectivity/spelling.h"

namespace failtime::equiv {
namespace {

/// Nodes are known again by their names after matching, so each gate gets one that no model can hold.
std::string tag_of(const System& system, NodeId id) {
  return system.kind(id) == Kind::Component ? std::string(system.name(id))
                                            : '\r' + std::to_string(index_of(id));
}

System with_tags(const System& system, const Budget& budget) {
  Graph graph = system.blank();
  for (const NodeId id : system.ids()) graph.add(system[id], tag_of(system, id), system.inputs(id));
  const System tagged(std::move(graph), system.top(), system.activation());
  return tagged.has(Kind::Connects) ? eval::spell_out_networks(tagged, eval::Cycles::AsDiagram, budget)
                                    : tagged;
}

using Origins = std::unordered_map<std::string, NodeId>;

void play_on(const System& matched, const Counterexample& example, bool fails, const Origins& origins,
             FinalState& final_state, const Budget& budget) {
  const auto origin_of = [&](std::string_view name) {
    const auto found = origins.find(std::string(name));
    return found == origins.end() ? kNoNode : found->second;
  };
  Transitions transitions(matched, {matched.top()});
  State state = transitions.start();
  for (const Stroke& stroke : TraceReplayer(matched, budget).run(example.played, fails)) {
    if (!stroke.hindrance && !stroke.misses) transitions.fail(state, stroke.component);
  }
  for (const NodeId id : matched.ids()) {
    if (const NodeId origin = origin_of(matched.name(id)); origin != kNoNode)
      final_state.failed[origin] = state[id].failed == 1;
  }
  for (std::size_t i = 0; i < example.failures.size(); ++i) {
    if (const NodeId origin = origin_of(example.failures[i]); origin != kNoNode)
      final_state.turns.emplace(origin, i + 1);
  }
}

}  // namespace

Both<FinalState> find_final_states(const Both<System>& systems, const Rules& rules,
                                   const Comparison& comparison, const Budget& budget) {
  std::optional<Matched> matched;
  if (comparison.counterexample)
    matched = match(with_tags(systems[0], budget), with_tags(systems[1], budget), rules);
  Both<FinalState> both;
  for (const std::size_t side : kSides) {
    const System& system = systems[side];
    Origins origins;
    for (const NodeId id : system.ids()) {
      const std::string tag = tag_of(system, id);
      if (!tag.empty()) origins.emplace(side == 0 ? tag : rules.first_name(tag), id);
    }
    both[side] = {NodeMap<bool>(system.size()), {}, NodeMap<bool>(system.size())};
    for (const Mismatch& mismatch : comparison.mismatches) {
      if (origins.contains(mismatch.component)) both[side].differs[origins.at(mismatch.component)] = true;
    }
    if (!matched) continue;
    const Counterexample& example = *comparison.counterexample;
    play_on(matched->systems[side], example, example.failed == static_cast<Side>(side), origins, both[side],
            budget);
  }
  return both;
}

}  // namespace failtime::equiv

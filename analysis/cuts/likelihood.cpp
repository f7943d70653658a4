#include "analysis/cuts/likelihood.h"

#include <algorithm>

#include "analysis/reliability.h"

namespace failtime::eval {
namespace {

/// Whether other failures among its components, or these in another order, have the same effect.
bool has_rival(const Sequences& all, const Sequence& sequence, const NodeMap<bool>& is_member) {
  const auto has_effect = [&](const Pattern& pattern) {
    return std::ranges::any_of(sequence.reached, [&](const Pattern& own) { return covers(pattern, own); });
  };
  return std::ranges::any_of(sequence.sooner, has_effect) ||
         std::ranges::any_of(all.found, [&](const Sequence& other) {
           return &other != &sequence &&
                  std::ranges::all_of(other.failures, [&](NodeId id) { return is_member[id]; }) &&
                  std::ranges::any_of(other.reached, has_effect);
         });
}

}  // namespace

ExtendedDouble likelihood(const DynamicModule& module, const Sequences& all, const Sequence& sequence,
                          const Time& time, const Budget& budget) {
  Graph graph = module.system;
  NodeMap<bool> is_member(graph.size());
  for (const NodeId id : sequence.failures) is_member[id] = true;
  for (const NodeId id : graph.ids()) {
    if (graph.kind(id) == Kind::Component && !is_member[id] && !graph.lifetime(id).is_house)
      graph[id].argument = graph.intern(without_own_failure(graph.lifetime(id)));
  }
  const auto add = [&](Kind kind, std::span<const NodeId> inputs) {
    return inputs.size() == 1
               ? inputs.front()
               : graph.add({.kind = kind, .where = graph[module.outputs.front()].where}, "", inputs);
  };
  std::vector<NodeId> single_points;
  std::ranges::copy_if(module.system.ids(), std::back_inserter(single_points),
                       [&](NodeId id) { return module.single_points[id]; });
  std::vector<NodeId> effects;
  for (const Pattern& pattern : sequence.reached) {
    std::vector<NodeId> failed;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      if (pattern[i]) failed.push_back(module.outputs[i]);
    }
    // Once the top has failed, all outputs count as failed, whether they are or not.
    const bool is_over = failed.size() == pattern.size() && !single_points.empty();
    effects.push_back(is_over ? add(Kind::Or, single_points) : add(Kind::And, failed));
  }
  NodeId top = add(Kind::Or, effects);
  // The effect alone is the simpler event, and can be integrated for more laws.
  if (has_rival(all, sequence, is_member))
    top =
        add(Kind::And, std::array{top, add(sequence.is_ordered ? Kind::Pand : Kind::And, sequence.failures)});
  Activation activation = module.system.activation().extended(graph.size(), {});
  const Evaluation evaluation =
      evaluate({std::move(graph), top, std::move(activation)}, {.times = {time}}, budget);
  if (evaluation.has_bounds())
    throw limit_reached("the probability of a cut sequence is known only within bounds",
                        "ask for shorter ones with --max-order");
  return evaluation.points.front().odds.worst.unreliability.wide();
}

}  // namespace failtime::eval

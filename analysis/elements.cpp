#include "analysis/elements.h"

#include <algorithm>

#include "analysis/moment.h"
#include "analysis/reliability.h"
#include "core/system/repair.h"
#include "eval/compile/collapse.h"

namespace failtime::eval {

namespace {

/// The gate of a component that is the spare of one gate alone, and that nothing else acts on; or none.
NodeId find_sole_user(const System& system, NodeId element) {
  if (system.kind(element) != Kind::Component || !system.waits(element) || system.lifetime(element).dormant ||
      system.has(Kind::Seq) || system.has(Kind::Mutex) || system.has(Kind::Dependency))
    return kNoNode;
  const Parents parents(system);
  if (parents[element].size() != 1) return kNoNode;
  const NodeId gate = parents[element].front();
  return system.kind(gate) == Kind::Spare && !system.activation().starts_dormant(gate) ? gate : kNoNode;
}

/// It has failed if its gate, cut short after it, has; or if it has failed while still waiting. So it needs
/// no method that its gate does not.
Evaluation evaluate_spare(const System& system, NodeId spare, NodeId gate, const Rational& time,
                          const Budget& budget) {
  const std::span<const NodeId> inputs = system.inputs(gate);
  const auto up_to = [&](std::ptrdiff_t count) {
    Graph graph = static_cast<const Graph&>(system);
    graph.set_inputs(gate, inputs.first(static_cast<std::size_t>(count)));
    return evaluate_collapsed(
        System(std::move(graph), count == 1 ? inputs.front() : gate, system.activation()), {.times = {time}},
        budget);
  };
  const std::ptrdiff_t place = std::ranges::find(inputs, spare) - inputs.begin();
  const Evaluation before = up_to(place);
  Evaluation result = up_to(place + 1);
  if (before.points_spread != RangeKind::None || result.points_spread != RangeKind::None)
    throw limit_reached("the gate of " + system.mention(spare) + " is known only within a range");
  const ExtendedDouble waits = before.points.front().odds.worst.reliability.wide();
  const Probability<ExtendedDouble> dormant =
      ComponentChances(system, time * system.lifetime(spare).dormancy, budget)(spare);
  const ProbabilityResult used_up = result.points.front().odds.worst;
  const ProbabilityResult odds = {
      std::max(used_up.reliability.wide() - waits * dormant.failed, waits * dormant.working),
      used_up.unreliability.wide() + waits * dormant.failed};
  result.points.front().odds = {odds, odds};
  return result;
}

}  // namespace

Evaluation evaluate_element(const System& system, NodeId element, const Time& time, const Budget& budget) {
  if (element != system.top() && std::ranges::any_of(system.lifetimes(), &Lifetime::transient))
    throw unsupported("a transient failure has a meaning only for the top");
  const System part(system, element, system.activation());
  const Request request = {.times = {time}};
  if (!has_repair(part)) {
    const NodeId gate = time ? find_sole_user(system, element) : kNoNode;
    return gate == kNoNode ? evaluate_collapsed(part, request, budget)
                           : evaluate_spare(system, element, gate, *time, budget);
  }
  return evaluate_collapsed(at_each_moment(part, {.for_all_time = !time, .for_long_run_only = !time}, budget),
                            request, budget);
}

}  // namespace failtime::eval

#include "analysis/importance/intervention.h"

#include "base/limits.h"
#include "core/system/pools.h"
#include "eval/compile/planner.h"
#include "eval/methods/automaton/symmetry.h"
#include "eval/plan/explain.h"
#include "eval/plan/precision.h"

namespace failtime::eval {
namespace {

constexpr int kFirstDigits = 9, kFinerDigits = 30;

/// One version of the system, solved to as many digits as a subtraction needs and the methods allow cheaply.
class ConditionedSystem {
 public:
  ConditionedSystem(const System& system, const Time& time, const Budget& budget)
      : time_(time),
        budget_(budget),
        plan_(make_plan(system, {.reductions = {}, .horizon = time ? static_cast<double>(*time) : HUGE_VAL},
                        budget)) {
    const Openness open = openness_of(plan_, plan_.top);
    if (open.partial) {
      throw limit_reached(
          system.mention(system.top()) + " is known only within bounds, which do not give importance",
          "allow more with --timeout and --max-memory", system.place(system.top()));
    }
    first_ = solve(End::Worst, kFirstDigits);
    order_matters_ = open.any() && abs(difference(first_, solve(End::Best, kFirstDigits), 0).value) >
                                       static_cast<ExtendedDouble>(first_.failed) * 1e-10;
  }

  [[nodiscard]] Probability<ExtendedDouble> chance() const {
    return {static_cast<ExtendedDouble>(first_.failed), static_cast<ExtendedDouble>(first_.working)};
  }
  [[nodiscard]] bool order_matters() const { return order_matters_; }

  [[nodiscard]] Estimate excess_over(const ConditionedSystem& other) const {
    const Estimate first = difference(first_, other.first_, std::pow(10.0, -kFirstDigits - 2));
    if (first.is_sharp() || !is_cheap() || !other.is_cheap()) return first;
    return difference(solve(End::Worst, kFinerDigits), other.solve(End::Worst, kFinerDigits),
                      std::pow(10.0, -kFinerDigits - 2));
  }

 private:
  [[nodiscard]] bool is_cheap() const {
    return !uses_integration(plan_) && std::ranges::all_of(plan_.parts, [](const Part& part) {
      const auto* chain = std::get_if<MarkovAutomaton>(&part.body);
      return !chain || chain->states.size() <= kMostStatesToRefine;
    });
  }

  [[nodiscard]] Probability<BigFloat> solve(End end, int digits) const {
    const ProbabilityResult odds = PrecisionControl(plan_, end, digits, budget_).at({&time_, 1}).front();
    if (odds.unreliability.ceiling())
      throw limit_reached("a probability is too small to compute importance from", "ask for a later time");
    return {odds.unreliability.precise(), odds.reliability.precise()};
  }

  const Time& time_;
  const Budget& budget_;
  Plan plan_;
  Probability<BigFloat> first_;
  bool order_matters_;
};

System with_certain(System system, NodeId component, int failure) {
  Lifetime certain = without_own_failure(system.lifetime(component));
  if (failure == 1 || !certain.transient) certain = {.life = law::Fixed{failure}, .dormant = {}};
  system[component].argument = system.intern(certain);
  return system;
}

}  // namespace

NodeMap<NodeId> find_representatives(const System& system, const Budget& budget) {
  constexpr std::size_t kFewestSearched = 6, kMostSearched = 2000;  // Nodes. The search is quadratic.
  Symmetry symmetry;
  if (system.size() >= kFewestSearched && system.size() <= kMostSearched)
    symmetry = Symmetry(
        {system, {system.top()}, NodeMap<bool>(system.size()), !find_spare_races(system).empty()}, budget);
  DisjointSets orbits = symmetry.orbits(system.size());
  NodeMap<NodeId> firsts(system.size(), kNoNode);
  NodeMap<NodeId> representatives(system.size());
  for (const NodeId id : system.ids()) {
    NodeId& first = firsts[orbits.find(id)];
    if (first == kNoNode && has_importance(system, id)) first = id;
    representatives[id] = has_importance(system, id) ? first : id;
  }
  return representatives;
}

Interventions intervene(const System& system, const Time& time, const Budget& budget) {
  const ConditionedSystem original(system, time, budget);
  Interventions result = {original.chance(), {}, original.order_matters()};
  const NodeMap<NodeId> representatives = find_representatives(system, budget);
  for (const NodeId id : system.ids()) {
    if (has_importance(system, id) && representatives[id] == id) result.effects.push_back({id, {}, {}, id});
  }
  std::atomic<bool> order_matters = result.order_matters;
  std::atomic<std::size_t> done = 0;
  for_each_index(result.effects.size(), budget, [&](std::size_t i) {
    budget.report("importance", static_cast<double>(done++) / static_cast<double>(result.effects.size()));
    Interventions::Effect& effect = result.effects[i];
    const ConditionedSystem failed(with_certain(system, effect.component, 1), time, budget);
    const ConditionedSystem working(with_certain(system, effect.component, 0), time, budget);
    effect.influence = {failed.chance(), working.chance(), failed.excess_over(working)};
    if (!never_fails(system.lifetime(effect.component))) effect.gain = original.excess_over(working);
    if (failed.order_matters() || working.order_matters()) order_matters = true;
  });
  result.order_matters = order_matters;
  const std::vector<Interventions::Effect> distinct = std::exchange(result.effects, {});
  for (const NodeId id : system.ids()) {
    if (!has_importance(system, id)) continue;
    result.effects.push_back(
        *std::ranges::lower_bound(distinct, representatives[id], {}, &Interventions::Effect::component));
    result.effects.back().component = id;
  }
  return result;
}

}  // namespace failtime::eval

#include "analysis/importance/intervention.h"

#include <map>

#include "base/limits.h"
#include "core/system/pools.h"
#include "eval/compile/planner.h"
#include "eval/methods/automaton/symmetry.h"
#include "eval/plan/explain.h"
#include "eval/plan/precision.h"

namespace failtime::eval {
namespace {

constexpr int kFirstDigits = 9, kFinerDigits = 30;
/// Nodes of a system in which symmetries are looked for. The search is quadratic.
constexpr std::size_t kFewestSearched = 6, kMostSearched = 2000;

/// One version of the system, solved to as many digits as a subtraction needs and the methods allow cheaply.
class ConditionedSystem {
 public:
  ConditionedSystem(const System& system, const Time& time, const Budget& budget)
      : time_(time),
        budget_(budget),
        plan_(make_plan(system, {.reductions = {}, .horizon = time ? static_cast<double>(*time) : HUGE_VAL},
                        budget)) {
    const Openness open = openness_of(*plan_, plan_->top);
    if (open.partial) {
      throw limit_reached(
          system.mention(system.top()) + " is known only within bounds, which do not give importance",
          "allow more with --timeout and --max-memory", system.place(system.top()));
    }
    first_ = solve(End::Worst, kFirstDigits);
    order_matters_ = open.any() && abs(difference(first_, solve(End::Best, kFirstDigits), 0).value) >
                                       static_cast<ExtendedDouble>(first_.failed) * 1e-10;
    if (!is_cheap()) plan_.reset();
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
    return plan_ && !uses_integration(*plan_) && std::ranges::all_of(plan_->parts, [](const Part& part) {
             const auto* chain = std::get_if<MarkovAutomaton>(&part.body);
             return !chain || chain->states.size() <= kMostStatesToRefine;
           });
  }

  [[nodiscard]] Probability<BigFloat> solve(End end, int digits) const {
    const ProbabilityResult odds = PrecisionControl(*plan_, end, digits, budget_).at({&time_, 1}).front();
    if (odds.unreliability.ceiling())
      throw limit_reached("a probability is too small to compute importance from", "ask for a later time");
    return {odds.unreliability.precise(), odds.reliability.precise()};
  }

  const Time& time_;
  const Budget& budget_;
  std::optional<Plan> plan_;  // Kept if it may be solved again.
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
  const NodeMap<NodeId> representatives = find_representatives(system, budget);
  std::vector<NodeId> distinct;
  std::ranges::copy_if(system.ids(), std::back_inserter(distinct),
                       [&](NodeId id) { return has_importance(system, id) && representatives[id] == id; });
  // For each of them the system in which it never fails, and that in which it has failed; and last the
  // original.
  std::vector<std::optional<ConditionedSystem>> versions(2 * distinct.size() + 1);
  std::atomic<std::size_t> done = 0;
  const auto solve = [&](std::size_t i) {
    budget.check_time();
    budget.report("importance", static_cast<double>(done++) / static_cast<double>(versions.size()));
    versions[i].emplace(
        i + 1 == versions.size() ? system : with_certain(system, distinct[i / 2], i % 2 == 1 ? 1 : 0), time,
        budget);
  };
  // A thread costs more than a small module does.
  if (system.size() >= kFewestSearched) for_each_index(versions.size(), budget, solve);
  for (std::size_t i = 0; system.size() < kFewestSearched && i < versions.size(); ++i) solve(i);

  const ConditionedSystem& original = *versions.back();
  Interventions result = {
      original.chance(), {}, std::ranges::any_of(versions, &ConditionedSystem::order_matters)};
  std::map<NodeId, Interventions::Effect> effects;
  for (std::size_t i = 0; i < distinct.size(); ++i) {
    const ConditionedSystem& working = *versions[2 * i];
    const ConditionedSystem& failed = *versions[2 * i + 1];
    effects[distinct[i]] = {
        distinct[i],
        {failed.chance(), working.chance(), failed.excess_over(working)},
        never_fails(system.lifetime(distinct[i])) ? Estimate() : original.excess_over(working),
        distinct[i]};
  }
  for (const NodeId id : system.ids()) {
    if (has_importance(system, id))
      result.effects.emplace_back(effects.at(representatives[id])).component = id;
  }
  return result;
}

}  // namespace failtime::eval

#include "eval/simulation/release_plan.h"

#include <algorithm>
#include <cmath>

#include "core/system/repair.h"

namespace failtime::eval::sim {
namespace {

struct Census {
  std::size_t components = 0, shared = 0, dynamic_gates = 0, widest_vote = 1;
  bool has_only_or = true;
  bool has_only_rates = true;     ///< Every law is exponential, and nothing can fail at time 0.
  bool has_only_formulas = true;  ///< Or is another with a closed form.
  bool has_special_gate = false;  ///< A dependency, a restriction, an inspection or a network.
  bool has_negation = false;
};

void count_component(const Lifetime& lifetime, Census& census) {
  const bool is_ordinary = !lifetime.dormant && !lifetime.transient;
  const Law& life = lifetime.life;
  ++census.components;
  census.has_only_rates &=
      is_ordinary && lifetime.share == 1 && std::holds_alternative<law::Exponential>(life);
  census.has_only_formulas &= is_ordinary && !std::holds_alternative<law::Table>(life) &&
                              !std::holds_alternative<law::Markov>(life) &&
                              !std::holds_alternative<law::Opaque>(life) &&
                              !std::holds_alternative<law::Formula>(life);
}

Census take_census(const System& system) {
  const Parents parents(system);
  Census census;
  for (const NodeId id : system.ids()) {
    const Kind kind = system.kind(id);
    if (parents[id].size() > 1) ++census.shared;
    if (kind == Kind::Component) {
      count_component(system.lifetime(id), census);
      continue;
    }
    const bool is_ordered = kind == Kind::Pand || kind == Kind::Por || kind == Kind::Spare;
    if (is_ordered) ++census.dynamic_gates;
    if (kind == Kind::Vote) census.widest_vote = std::max(census.widest_vote, system.threshold(id));
    census.has_only_or &= kind == Kind::Or;
    census.has_negation |= kind == Kind::Not;
    census.has_special_gate |= !is_ordered && !is_static_gate(kind) && kind != Kind::Not;
  }
  return census;
}

bool has_instant_test(const Expression& expression) {
  constexpr std::size_t kDuration = 6;
  const std::vector<Expression>& operands = expression.operands;
  return (expression.op == Expression::Op::PeriodicTest && operands.size() > kDuration &&
          (operands[kDuration].op != Expression::Op::Literal || operands[kDuration].value == 0)) ||
         std::ranges::any_of(operands, has_instant_test);
}

}  // namespace

bool was_understood_otherwise(const System& system) {
  const auto has_other_law = [](const Lifetime& lifetime) {
    const auto* formula = std::get_if<law::Formula>(&lifetime.life);
    return formula ? has_instant_test(*formula->expression)
                   : std::holds_alternative<law::Shifted>(lifetime.life);
  };
  const auto fails_transient = [&](NodeId id) {
    if (system.kind(id) != Kind::Dependency) return false;
    const NodeId dependent = system.inputs(id).back();
    return system.kind(dependent) == Kind::Component && is_transient(system.lifetime(dependent));
  };
  return std::ranges::any_of(system.lifetimes(), has_other_law) ||
         std::ranges::any_of(system.ids(), fails_transient);
}

bool was_surely_solved(const System& system, Ask ask) {
  const Census census = take_census(system);
  const bool is_repaired = has_repair(system);
  if (ask == Ask::Collapse && !is_repaired) return true;
  if (census.has_special_gate || (census.has_negation && census.dynamic_gates > 0)) return false;
  const bool is_small_chain = census.has_only_rates && census.components <= 6 && system.size() <= 20;
  if (is_small_chain) return true;
  // One gate over a few components is an integral.
  if (census.dynamic_gates > 0)
    return ask == Ask::FirstFailure && !is_repaired && census.has_only_formulas && census.shared == 0 &&
           system.size() == census.components + 1 && census.components <= 3;
  // Each shared node at most doubles a decision diagram.
  const double diagram = static_cast<double>(system.edge_count() * census.widest_vote) *
                         std::exp2(static_cast<double>(std::min(census.shared, census.components)));
  if (diagram > 1e6) return false;
  switch (ask) {
    case Ask::FirstFailure:
      return !is_repaired || census.has_only_or;
    case Ask::State:
      return true;
    case Ask::Mttf:
      return !is_repaired && census.has_only_formulas;
    case Ask::LongRun:
      return census.has_only_formulas;
    case Ask::Collapse:
      return census.has_only_rates;
  }
  return false;
}

}  // namespace failtime::eval::sim

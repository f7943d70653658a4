#include "analysis/moment.h"

#include "analysis/reliability.h"
#include "eval/plan/precision.h"

namespace failtime::eval {

bool is_timeless(const System& system) {
  return std::ranges::all_of(system.ids(), [&](NodeId id) {
    return system.kind(id) != Kind::Component || never_fails(system.lifetime(id)) ||
           (is_decided_at_start(system.lifetime(id)) && !is_repairable(system.lifetime(id)));
  });
}

Rational choose_time(const System& system, const Budget& budget) {
  Curve curve(system, Question::FirstFailure, {}, budget);
  const auto lifespan = curve.lifespan();
  const Rational time =
      lifespan ? pow(Rational(10), static_cast<std::int64_t>(std::ceil(std::log10(lifespan->first)))) : 1;
  return std::min(time, curve.known_until().value_or(time));
}

const Probability<ExtendedDouble>& ComponentChances::operator()(NodeId component) {
  const auto [entry, is_new] = known_.try_emplace(system_[component].argument);
  if (!is_new) return entry->second;
  Plan plan;
  plan.parts.push_back({LeafPart{system_.lifetime(component), false}});
  const ProbabilityResult odds =
      PrecisionControl(plan, End::Worst, std::nullopt, budget_).at({&time_, 1}).front();
  return entry->second = {odds.unreliability.wide(), odds.reliability.wide()};
}

}  // namespace failtime::eval

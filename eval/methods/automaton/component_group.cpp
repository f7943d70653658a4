#include "eval/methods/automaton/component_group.h"

#include <algorithm>
#include <unordered_map>

namespace failtime::eval {

Machine::Machine(DynamicModule module, std::span<const std::string_view> units)
    : module_(std::move(module)),
      stepper_(module_.system),
      encoder_(module_, true),
      parents_(module_.system),
      nodes_(units.size(), kNoNode),
      is_timed_(units.size()) {
  const System& system = module_.system;
  std::unordered_map<std::string_view, Unit> unit_of;
  for (Unit unit = 0; unit < units.size(); ++unit) unit_of.emplace(units[unit], unit);
  for (const NodeId id : system.ids()) {
    if (module_.single_points[id]) single_points_.push_back(id);
    if (system.kind(id) == Kind::Dependency) {
      const NodeId victim = system.inputs(id).back();
      coins_.push_back({id, victim, unit_of.at(system.name(victim)), system.probability(id), false});
    }
    if (system.kind(id) != Kind::Component) continue;
    const Unit unit = unit_of.at(system.name(id));
    nodes_[unit] = id;
    if (const auto* fixed = std::get_if<law::Fixed>(&system.lifetime(id).life)) {
      coins_.push_back({id, id, unit, fixed->probability, fixed->probability != 1});
    } else {
      is_timed_[unit] = !never_fails(system.lifetime(id));
    }
  }
  if (coins_.size() > 1) conflicts_.emplace(system);
}

bool Machine::is_over(const State& state) const {
  return std::ranges::any_of(single_points_, [&](NodeId id) { return state[id].failed == 1; });
}

void Machine::judge(Situation& situation) {
  situation.is_over = is_over(situation.state);
  if (situation.is_over) {
    situation.codes.assign(module_.system.size(), 0);
  } else {
    encoder_.compute(situation.state, situation.codes);
  }
}

Pattern Machine::pattern(const Situation& situation) const {
  Pattern pattern;
  for (const NodeId output : module_.outputs)
    pattern.push_back(situation.is_over || situation.state[output].failed == 1);
  return pattern;
}

const Rational& Machine::attempt(const Situation& now, Unit unit, State& next) {
  const NodeId id = nodes_[unit];
  const Lifetime& lifetime = module_.system.lifetime(id);
  const Rational& pace = now.state[id].dormant == 1 ? lifetime.dormancy : full_pace_;
  if (pace == 0) return stopped_;
  return try_step(now, id, next) ? pace : stopped_;
}

bool Machine::try_step(const Situation& now, NodeId component, State& next) {
  next = now.state;
  return stepper_.fail(next, component) &&
         (!is_transient(module_.system.lifetime(component)) || is_over(next));
}

Signature Machine::role(Unit unit) const {
  const System& system = module_.system;
  const NodeId id = nodes_[unit];
  if (id == kNoNode) return {UINT32_MAX};
  if (!is_timed_[unit] || std::ranges::count(module_.outputs, id) > 0) return {};
  Signature role = {system[id].argument, system.waits(id) ? 1U : 0U};
  for (const NodeId parent : parents_[id]) {
    if (!is_unordered(system.kind(parent), system.inputs(parent).front() == id ? 0 : 1)) return {};
    role.push_back(static_cast<std::uint32_t>(parent));
  }
  // Gates that were merged or dropped may have left like components in different modules.
  for (const NodeId gate : system.ids()) {
    if (!system.waits(id) || system.kind(gate) != Kind::Spare) continue;
    for (const NodeId input : system.inputs(gate))
      role.push_back(std::ranges::count(system.activation().woken_by(input), id) > 0 ? 1 : 0);
  }
  return role;
}

std::vector<const Immediate*> Machine::pending(const Situation& now) const {
  std::vector<const Immediate*> pending;
  for (const Immediate& coin : coins_) {
    const Cell& cell = now.state[coin.holder];
    const bool waits = coin.holder == coin.victim ? cell.failed == 0 && cell.fail_safe == 0
                                                  : stepper_.is_pending(now.state, coin.holder);
    if (waits && encoder_.matters(now.codes, coin.holder)) pending.push_back(&coin);
  }
  return pending;
}

bool Machine::is_allowed(const Situation& now, const Immediate& coin) {
  return try_step(now, coin.victim, trial_);
}

bool Machine::commutes(const Immediate& coin, std::span<const Immediate* const> pending) {
  return std::ranges::none_of(pending, [&](const Immediate* other) {
    return other != &coin && conflicts_->between(coin.victim, other->victim);
  });
}

}  // namespace failtime::eval

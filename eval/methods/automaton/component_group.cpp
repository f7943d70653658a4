#include "eval/methods/automaton/component_group.h"

#include <algorithm>
#include <unordered_map>

namespace failtime::eval {

Machine::Machine(DynamicModule module, std::span<const std::string_view> units)
    : module_(std::move(module)),
      transitions_(module_.system, module_.list_single_points()),
      encoder_(module_, true),
      nodes_(units.size(), kNoNode),
      is_timed_(units.size()) {
  const System& system = module_.system;
  std::unordered_map<std::string_view, Unit> unit_of;
  for (Unit unit = 0; unit < units.size(); ++unit) unit_of.emplace(units[unit], unit);
  for (const NodeId id : system.ids()) {
    if (system.kind(id) != Kind::Component) continue;
    const Unit unit = unit_of.at(system.name(id));
    nodes_[unit] = id;
    is_timed_[unit] = !is_decided_at_start(system.lifetime(id)) && !never_fails(system.lifetime(id));
  }
  for (const Immediate& each : transitions_.immediates())
    immediates_.push_back(
        {each, unit_of.at(system.name(each.victim)), each.is_own() && each.probability != 1});
}

void Machine::judge(Situation& situation) {
  situation.is_over = transitions_.is_over(situation.state);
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
  const Rational& pace = transitions_.paces()[transitions_.activity(now.state, id).pace];
  return pace == 0 || transitions_.attempt(now.state, id, next) ? stopped_ : pace;
}

Signature Machine::role(Unit unit) const {
  const System& system = module_.system;
  const NodeId id = nodes_[unit];
  if (id == kNoNode) return {UINT32_MAX};
  if (!is_timed_[unit] || std::ranges::count(module_.outputs, id) > 0) return {};
  Signature role = {system[id].argument, system.waits(id) ? 1U : 0U};
  for (const NodeId parent : transitions_.parents()[id]) {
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

std::vector<const UnitImmediate*> Machine::pending(const Situation& now) const {
  std::vector<const UnitImmediate*> pending;
  for (const UnitImmediate& each : immediates_) {
    if (Transitions::is_pending(now.state, each) && encoder_.matters(now.codes, each.holder))
      pending.push_back(&each);
  }
  return pending;
}

}  // namespace failtime::eval

#include "core/semantics/transitions.h"

#include <array>

#include "base/assertion.h"
#include "base/narrow.h"

namespace failtime {

Transitions::Transitions(const System& system, std::vector<NodeId> single_points)
    : system_(system),
      stepper_(system),
      single_points_(std::move(single_points)),
      while_dormant_(system.size(), kActive),
      can_be_hindered_(system.size()) {
  for (const NodeId id : system.ids()) {
    if (system.kind(id) == Kind::Dependency)
      immediates_.push_back(
          {id, system.inputs(id).back(), system.probability(id), system.inputs(id).front()});
    if (system.kind(id) != Kind::Component) continue;
    const Lifetime& lifetime = system.lifetime(id);
    can_be_hindered_[id] = lifetime.transient;
    if (const auto* fixed = std::get_if<law::Fixed>(&lifetime.life))
      immediates_.push_back({id, id, fixed->probability});
    if (lifetime.dormant) {
      while_dormant_[id].is_wait = true;
    } else if (lifetime.dormancy != 1) {
      while_dormant_[id].pace = narrow(paces_.size());
      paces_.push_back(lifetime.dormancy);
    }
  }
  for (const NodeId id : system.ids() | std::views::reverse) {
    if (!can_be_hindered_[id] && !is_restriction(system.kind(id))) continue;
    for (const NodeId input : system.inputs(id)) can_be_hindered_[input] = true;
  }
}

std::optional<Hindrance> Transitions::attempt(const State& state, NodeId component, State& next) {
  next = state;
  if (!stepper_.fail(next, component)) return Hindrance::Restricted;
  if (can_be_hindered(component) && is_transient(system_.lifetime(component)) && !is_over(next))
    return Hindrance::Transient;
  return std::nullopt;
}

void Transitions::fail(State& state, NodeId component) {
  assert_that(state[component].failed == 0, "a component works before it fails");
  assert_that(stepper_.fail(state, component), "no restriction forbids a step that is taken");
}

bool Transitions::conflict(NodeId a, NodeId b) {
  if (!conflicts_) conflicts_.emplace(system_);
  return conflicts_->between(a, b);
}

void Transitions::set_down(State& state, NodeId component, bool is_down) {
  if (is_down && state[component].failed == 0) fail(state, component);
  if (!is_down && state[component].failed == 1) repair(state, std::array{component});
}

void Transitions::raise_alarm(State& state, NodeId component) const {
  for (const NodeId parent : parents()[component]) {
    if (system_.kind(parent) == Kind::Inspection) state[parent].failed = 1;
  }
}

std::vector<NodeId> Transitions::inspect(State& state, NodeId inspection) const {
  std::vector<NodeId> attended;
  if (state[inspection].failed == 0) return attended;
  state[inspection].failed = 0;
  std::ranges::copy_if(system_.inputs(inspection), std::back_inserter(attended),
                       [this](NodeId id) { return system_.kind(id) == Kind::Component; });
  return attended;
}

}  // namespace failtime

#include "eval/methods/ctmc/repair_transitions.h"

#include <algorithm>
#include <array>

namespace failtime::eval {

Plant::Plant(const System& system)
    : system_(system),
      stepper_(system),
      parents_(system),
      has_restrictions_(system.has(Kind::Seq) || system.has(Kind::Mutex)) {
  for (const NodeId id : system.ids()) {
    if (system.kind(id) == Kind::Dependency) coins_.push_back(id);
    if (system.kind(id) != Kind::Component) continue;
    std::optional<RepairUnit> unit =
        units_.contains(system[id].argument) ? unit_of(id) : unit_for(system.lifetime(id));
    if (!unit || system.lifetime(id).dormant) {
      throw unsupported("no exact method fits: " + system.mention(id) +
                            " must be solved together with repair, and its law is not exponential or Erlang",
                        "'failtime simulate' estimates it", system.place(id));
    }
    const std::vector<Ctmc::Start>& starts = unit->process.starts;
    if (starts.size() > 1 || starts.front().state != 0 || unit->process.down.front() == 1)
      coins_.push_back(id);
    units_.try_emplace(system[id].argument, std::move(*unit));
  }
}

State Plant::start() const {
  State state = stepper_.start();
  for (const NodeId id : system_.ids()) {
    if (system_.kind(id) == Kind::Component && !std::ranges::binary_search(coins_, id))
      state[id].fail_safe = 1;
  }
  return state;
}

std::size_t Plant::range_of(NodeId id) const {
  if (system_.kind(id) == Kind::Component) return unit_of(id).process.size();
  return system_.kind(id) == Kind::Inspection ? system_.schedule(id).phases : system_.inputs(id).size() + 1;
}

bool Plant::may_fail(const State& state, NodeId component) {
  if (!has_restrictions_) return true;
  State trial = state;
  return stepper_.fail(trial, component);
}

void Plant::move(State& state, NodeId component, std::uint32_t to) {
  const bool is_down = unit_of(component).process.down[to] == 1;
  set_progress(state[component], to);
  state[component].fail_safe = 1;
  if (is_down && state[component].failed == 0) (void)stepper_.fail(state, component);
  if (!is_down && state[component].failed == 1) stepper_.repair(state, std::array{component});
}

void Plant::for_each_move(const State& state, NodeId id, const Visit& visit) {
  const Cell cell = state[id];
  if (system_.kind(id) == Kind::Inspection) {
    const auto& [phases, rate] = system_.schedule(id);
    if (phases == 0) return;
    next_ = state;
    set_progress(next_[id], (cell.progress + 1U) % phases);
    if (next_[id].progress == 0) inspect(next_, id);
    visit(next_, rate);
    return;
  }
  const Lifetime& lifetime = system_.lifetime(id);
  const bool is_slowed = cell.dormant == 1 && cell.failed == 0;
  if (cell.fail_safe == 0 || (is_slowed && lifetime.dormancy == 0) ||
      (cell.failed == 0 && !may_fail(state, id)))
    return;
  const Ctmc& process = unit_of(id).process;
  for (const auto& [from, to, rate] :
       std::ranges::equal_range(process.moves, std::uint32_t{cell.progress}, {}, &Ctmc::Move::from)) {
    next_ = state;
    move(next_, id, to);
    for (const NodeId parent : parents_[id]) {
      if (system_.kind(parent) == Kind::Inspection && cell.failed == 0 && to == lifetime.alarm)
        next_[parent].failed = 1;
    }
    visit(next_, is_slowed ? process.rates[rate] * lifetime.dormancy : process.rates[rate]);
  }
}

void Plant::inspect(State& state, NodeId inspection) {
  if (state[inspection].failed == 0) return;
  state[inspection].failed = 0;
  std::vector<NodeId> repaired;
  for (const NodeId id : system_.inputs(inspection)) {
    if (system_.kind(id) != Kind::Component) continue;
    set_progress(state[id], unit_of(id).restored[state[id].progress]);
    if (state[id].failed == 1 && unit_of(id).process.down[state[id].progress] == 0) repaired.push_back(id);
  }
  stepper_.repair(state, repaired);
}

std::vector<NodeId> Plant::find_pending(const State& state) {
  std::vector<NodeId> pending;
  for (const NodeId id : coins_) {
    if (system_.kind(id) == Kind::Dependency) {
      if (stepper_.is_pending(state, id) && may_fail(state, system_.inputs(id).back())) pending.push_back(id);
    } else if (state[id].fail_safe == 0) {
      if (!may_fail_at_once(system_.lifetime(id))) return {id};
      if (may_fail(state, id)) pending.push_back(id);
    }
  }
  return pending;
}

void Plant::for_each_outcome(const State& state, NodeId pending, const Visit& visit) {
  if (system_.kind(pending) == Kind::Component) {
    for (const auto& [first, probability] : unit_of(pending).process.starts) {
      State next = state;
      move(next, pending, first);
      visit(next, probability);
    }
    return;
  }
  const Rational& probability = system_.probability(pending);
  const NodeId dependent = system_.inputs(pending).back();
  State next = state;
  move(next, dependent, unit_of(dependent).struck);
  if (probability > 0) visit(next, probability);
  next = state;
  next[pending].fail_safe = 1;
  if (probability < 1) visit(next, 1 - probability);
}

}  // namespace failtime::eval

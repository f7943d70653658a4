#include "core/step.h"

#include <algorithm>
#include <functional>

#include "core/reversible.h"

namespace failtime {
namespace {

constexpr std::uint32_t kProgressMask = (1U << 28U) - 1;

}  // namespace

Stepper::Stepper(const System& system) : system_(system), parents_(system) {
  if (!has_negation(system)) return;
  const NodeMap<bool> mendable = find_above(system, [&](NodeId id) { return system.kind(id) == Kind::Not; });
  std::ranges::copy_if(system.ids(), std::back_inserter(mendable_), [&](NodeId id) { return mendable[id]; });
}

/// Only static gates stand above a negation, so they follow from what has failed by now.
void Stepper::judge_anew(State& state) const {
  for (const NodeId gate : mendable_) {
    const auto count = static_cast<std::uint32_t>(
        std::ranges::count_if(system_.inputs(gate), [&](NodeId input) { return state[input].failed == 1; }));
    state[gate].progress = count & kProgressMask;
    state[gate].failed = (count >= system_.threshold(gate)) != (system_.kind(gate) == Kind::Not) ? 1 : 0;
  }
}

State Stepper::start() const {
  State state(system_.size());
  for (const NodeId id : system_.ids()) {
    if (system_.activation().starts_dormant(id)) state[id].dormant = 1;
    if (system_.kind(id) == Kind::Spare) state[system_.inputs(id).front()].in_use = 1;
  }
  judge_anew(state);
  return state;
}

bool Stepper::fail(State& state, NodeId component) {
  notified_.clear();
  claimants_.clear();
  mark_failed(state, component);
  // Lowest first, so that each gate sees all its inputs settled.
  while (!notified_.empty()) {
    const NodeId gate = notified_.front();
    std::uint32_t newly_failed = 0;
    for (; !notified_.empty() && notified_.front() == gate; ++newly_failed) {
      std::ranges::pop_heap(notified_, std::greater{});
      notified_.pop_back();
    }
    const Outcome outcome = respond(state, gate, newly_failed);
    if (outcome == Outcome::Forbidden) return false;
    if (outcome == Outcome::Fails) mark_failed(state, gate);
  }
  activate(state);
  judge_anew(state);
  return true;
}

bool Stepper::is_pending(const State& state, NodeId dependency) const {
  const std::span<const NodeId> inputs = system_.inputs(dependency);
  return state[inputs[0]].failed == 1 && state[inputs[1]].failed == 0 && state[dependency].spent == 0;
}

void Stepper::mark_failed(State& state, NodeId id) {
  state[id].failed = 1;
  for (const NodeId parent : parents_[id]) {
    if (state[parent].failed == 1 || state[parent].spent == 1 || system_.kind(parent) == Kind::Dependency)
      continue;
    notified_.push_back(parent);
    std::ranges::push_heap(notified_, std::greater{});
  }
}

Stepper::Outcome Stepper::respond(State& state, NodeId gate, std::uint32_t newly_failed) {
  const auto fails_if = [](bool condition) { return condition ? Outcome::Fails : Outcome::Holds; };
  const auto forbidden_if = [](bool condition) { return condition ? Outcome::Forbidden : Outcome::Holds; };
  const Node& node = system_[gate];
  const std::span<const NodeId> inputs = system_.inputs(gate);
  Cell& cell = state[gate];
  if (node.kind == Kind::Spare)
    return fails_if(state[inputs[cell.progress]].failed == 1 && !claim_spare(state, gate));

  cell.progress = (cell.progress + newly_failed) & kProgressMask;
  const bool tie_breaks_order = node.exclusive && newly_failed > 1;
  switch (node.kind) {
    case Kind::Pand:
      if (tie_breaks_order || !failed_in_order(state, gate, newly_failed)) cell.spent = 1;
      return fails_if(cell.spent == 0 && cell.progress == inputs.size());
    case Kind::Por:
      if (tie_breaks_order || state[inputs.front()].failed == 0) cell.spent = 1;
      return fails_if(cell.spent == 0);
    case Kind::Seq:
      return forbidden_if(!failed_in_order(state, gate, newly_failed));
    case Kind::Mutex:
      return forbidden_if(cell.progress > 1);
    default:
      return fails_if(cell.progress >= system_.threshold(gate));
  }
}

/// Given that the earlier failures were the leftmost inputs, whether the new ones are the next.
bool Stepper::failed_in_order(const State& state, NodeId gate, std::uint32_t newly_failed) const {
  const auto next = system_.inputs(gate).subspan(state[gate].progress - newly_failed, newly_failed);
  return std::ranges::all_of(next, [&](NodeId input) { return state[input].failed == 1; });
}

/// Claims are final, so no input to the left of the one in use can be free again.
bool Stepper::claim_spare(State& state, NodeId gate) {
  const std::span<const NodeId> inputs = system_.inputs(gate);
  for (std::uint32_t position = state[gate].progress + 1U; position < inputs.size(); ++position) {
    Cell& spare = state[inputs[position]];
    if (spare.failed == 1 || spare.in_use == 1) continue;
    spare.in_use = 1;
    state[gate].progress = position & kProgressMask;
    if (state[gate].dormant == 0) claimants_.push_back(gate);
    return true;
  }
  return false;
}

void Stepper::activate(State& state) {
  while (!claimants_.empty()) {
    const NodeId gate = claimants_.back();
    claimants_.pop_back();
    for (const NodeId member : system_.activation().woken_by(system_.inputs(gate)[state[gate].progress])) {
      Cell& cell = state[member];
      if (cell.dormant == 1 && cell.failed == 0 && system_.kind(member) == Kind::Spare)
        claimants_.push_back(member);
      cell.dormant = 0;
    }
  }
}

}  // namespace failtime

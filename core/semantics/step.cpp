#include "core/semantics/step.h"

#include <algorithm>
#include <functional>
#include <set>

#include "base/assertion.h"
#include "core/system/repair.h"
#include "core/system/reversible.h"

namespace failtime {
namespace {

std::vector<NodeId> components_of_module(const System& system, NodeId input) {
  if (system.activation().module_of(input) == Activation::kNoModule) return {};
  std::set<NodeId> members = {input};
  for (std::vector<NodeId> open = {input}; !open.empty();) {
    const std::span<const NodeId> below = system.inputs(open.back());
    open.pop_back();
    std::ranges::copy_if(below, std::back_inserter(open),
                         [&](NodeId id) { return members.insert(id).second; });
  }
  members.insert(system.activation().woken_by(input).begin(), system.activation().woken_by(input).end());
  std::erase_if(members, [&](NodeId id) { return system.kind(id) != Kind::Component; });
  return {members.begin(), members.end()};
}

}  // namespace

Stepper::Stepper(const System& system) : system_(system), parents_(system), start_(system.size()) {
  is_reversible_ =
      has_negation(system) || has_repair(system) ? find_reversible(system) : NodeMap<bool>(system.size());
  for (const NodeId id : system.ids()) {
    const Kind kind = system.kind(id);
    assert_that(!is_spelled_out(kind), "a system has only gates with a meaning of their own");
    assert_that(std::ranges::all_of(system.inputs(id), [id](NodeId input) { return input < id; }),
                "inputs come before their gates");
    if (system.activation().starts_dormant(id)) start_[id].dormant = 1;
    if (kind == Kind::Spare) start_[system.inputs(id).front()].in_use = 1;
    if (kind == Kind::Connects) routers_.emplace(id, system.connection(id));
    if (kind == Kind::Inspection) inspections_.push_back(id);
    if (!is_reversible_[id] || kind == Kind::Component || !has_output(kind)) continue;
    reversible_.push_back(id);
    if (kind != Kind::Spare) continue;
    for (const NodeId input : system.inputs(id)) modules_[input] = components_of_module(system, input);
  }
  before_ = start_;
  judge_anew(start_);
}

/// Of a gate that looks only at which of its inputs are failed now.
bool Stepper::has_failed(const State& state, NodeId gate) {
  if (system_.kind(gate) != Kind::Connects)
    return (state[gate].progress >= system_.threshold(gate)) != (system_.kind(gate) == Kind::Not);
  failed_inputs_.clear();
  for (const NodeId input : system_.inputs(gate)) failed_inputs_.push_back(state[input].failed);
  return routers_.at(gate).find_gap(failed_inputs_).has_value();
}

void Stepper::judge_anew(State& state) {
  // A spare that one gate gives back may serve one that was judged before it.
  for (bool is_settled = false; !std::exchange(is_settled, true);) {
    for (const NodeId gate : reversible_) {
      if (system_.kind(gate) == Kind::Spare) {
        is_settled = !move_leftmost(state, gate) && is_settled;
      } else if (system_.kind(gate) == Kind::Pand) {
        count_in_order(state, gate);
      } else {
        const auto count = std::ranges::count_if(system_.inputs(gate),
                                                 [&](NodeId input) { return state[input].failed == 1; });
        set_progress(state[gate], static_cast<std::size_t>(count));
        state[gate].failed = has_failed(state, gate) ? 1 : 0;
      }
    }
  }
  for (const auto& [input, members] : modules_) {
    for (const NodeId member : members) state[member].dormant = state[input].in_use == 1 ? 0 : 1;
  }
  raise_flags(state);
}

/// An input that failed out of turn counts only once it has been repaired and fails again.
void Stepper::count_in_order(State& state, NodeId gate) const {
  const std::span<const NodeId> inputs = system_.inputs(gate);
  std::uint32_t count = 0;
  while (count < inputs.size() && state[inputs[count]].failed == 1 &&
         (count < before_[gate].progress || before_[inputs[count]].failed == 0))
    ++count;
  set_progress(state[gate], count);
  state[gate].failed = count == inputs.size() ? 1 : 0;
}

/// Returns whether the gate gave back an input that works.
bool Stepper::move_leftmost(State& state, NodeId gate) const {
  const std::span<const NodeId> inputs = system_.inputs(gate);
  const NodeId held = state[gate].failed == 1 ? kNoNode : inputs[state[gate].progress];
  if (held != kNoNode) state[held].in_use = 0;
  const auto next = std::ranges::find_if(
      inputs, [&](NodeId input) { return state[input].failed == 0 && state[input].in_use == 0; });
  state[gate].failed = next == inputs.end() ? 1 : 0;
  set_progress(state[gate], static_cast<std::size_t>(next - inputs.begin()));
  if (next != inputs.end()) state[*next].in_use = 1;
  return held != kNoNode && state[held].failed == 0 && state[held].in_use == 0;
}

void Stepper::raise_flags(State& state) const {
  for (const NodeId inspection : inspections_) {
    if (std::ranges::any_of(system_.inputs(inspection),
                            [&](NodeId id) { return state[id].failed > before_[id].failed; }))
      state[inspection].failed = 1;
  }
}

void Stepper::repair(State& state, std::span<const NodeId> components) {
  before_ = state;
  for (const NodeId component : components) state[component].failed = 0;
  judge_anew(state);
}

bool Stepper::fail(State& state, NodeId component) {
  const bool can_recover = !reversible_.empty() || !inspections_.empty();
  if (can_recover) before_ = state;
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
  if (can_recover) judge_anew(state);
  return true;
}

void Stepper::mark_failed(State& state, NodeId id) {
  state[id].failed = 1;
  for (const NodeId parent : parents_[id]) {
    if (state[parent].failed == 1 || state[parent].fail_safe == 1 || is_reversible_[parent] ||
        system_.kind(parent) == Kind::Dependency || system_.kind(parent) == Kind::Inspection)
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

  set_progress(cell, cell.progress + newly_failed);
  const bool tie_breaks_order = node.exclusive && newly_failed > 1;
  switch (node.kind) {
    case Kind::Pand:
      if (tie_breaks_order || !failed_in_order(state, gate, newly_failed)) cell.fail_safe = 1;
      return fails_if(cell.fail_safe == 0 && cell.progress == inputs.size());
    case Kind::Por:
      if (tie_breaks_order || state[inputs.front()].failed == 0) cell.fail_safe = 1;
      return fails_if(cell.fail_safe == 0);
    case Kind::Seq:
      return forbidden_if(!failed_in_order(state, gate, newly_failed));
    case Kind::Mutex:
      return forbidden_if(cell.progress > 1);
    case Kind::Connects:
      return fails_if(has_failed(state, gate));
    case Kind::Or:
    case Kind::And:
    case Kind::Vote:
      return fails_if(cell.progress >= system_.threshold(gate));
    case Kind::Component:
    case Kind::Spare:
    case Kind::Dependency:
    case Kind::Not:
    case Kind::Inspection:
    case Kind::Xor:
    case Kind::CommonCause:
    case Kind::Sum:
    case Kind::Demand:
      break;
  }
  throw std::logic_error("an element that counts no failures was told of one");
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
    set_progress(state[gate], position);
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

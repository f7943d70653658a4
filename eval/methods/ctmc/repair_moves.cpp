#include "eval/methods/ctmc/repair_moves.h"

#include <algorithm>

namespace failtime::eval {

RepairMoves::RepairMoves(const System& system) : system_(system), transitions_(system, {}) {
  for (const NodeId id : system.ids()) {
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
      immediates_.push_back({id, id, 1});
    units_.try_emplace(system[id].argument, std::move(*unit));
  }
  std::ranges::remove_copy_if(transitions_.immediates(), std::back_inserter(immediates_), &Immediate::is_own);
  std::ranges::sort(immediates_, {}, &Immediate::holder);
}

State RepairMoves::start() const {
  State state = transitions_.start();
  for (const NodeId id : system_.ids()) {
    if (system_.kind(id) == Kind::Component &&
        !std::ranges::binary_search(immediates_, id, {}, &Immediate::holder))
      state[id].fail_safe = 1;
  }
  return state;
}

std::size_t RepairMoves::range_of(NodeId id) const {
  if (system_.kind(id) == Kind::Component) return unit_of(id).process.size();
  return system_.kind(id) == Kind::Inspection ? system_.schedule(id).phases : system_.inputs(id).size() + 1;
}

void RepairMoves::move(State& state, NodeId component, std::uint32_t to) {
  set_progress(state[component], to);
  state[component].fail_safe = 1;
  transitions_.set_down(state, component, unit_of(component).process.down[to] == 1);
}

void RepairMoves::for_each_move(const State& state, NodeId id, const Visit& visit) {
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
  const Rational& pace = transitions_.paces()[transitions_.activity(state, id).pace];
  if (cell.fail_safe == 0 || pace == 0 || (cell.failed == 0 && transitions_.hindrance(state, id))) return;
  const Ctmc& process = unit_of(id).process;
  for (const auto& [from, to, rate] :
       std::ranges::equal_range(process.moves, std::uint32_t{cell.progress}, {}, &Ctmc::Move::from)) {
    next_ = state;
    move(next_, id, to);
    if (cell.failed == 0 && to == lifetime.alarm) transitions_.raise_alarm(next_, id);
    visit(next_, process.rates[rate] * pace);
  }
}

void RepairMoves::inspect(State& state, NodeId inspection) {
  const std::vector<NodeId> attended = transitions_.inspect(state, inspection);
  if (attended.empty()) return;
  std::vector<NodeId> repaired;
  for (const NodeId id : attended) {
    set_progress(state[id], unit_of(id).restored[state[id].progress]);
    if (state[id].failed == 1 && unit_of(id).process.down[state[id].progress] == 0) repaired.push_back(id);
  }
  transitions_.repair(state, repaired);
}

std::vector<const Immediate*> RepairMoves::find_pending(const State& state) {
  std::vector<const Immediate*> pending;
  for (const Immediate& each : immediates_) {
    if (!Transitions::is_pending(state, each)) continue;
    if (each.is_own() && !may_fail_at_once(system_.lifetime(each.victim))) return {&each};
    if (!transitions_.hindrance(state, each.victim)) pending.push_back(&each);
  }
  return pending;
}

void RepairMoves::for_each_outcome(const State& state, const Immediate& pending, const Visit& visit) {
  const auto& [holder, victim, probability, trigger] = pending;
  if (pending.is_own()) {
    for (const auto& [first, chance] : unit_of(victim).process.starts) {
      State next = state;
      move(next, victim, first);
      visit(next, chance);
    }
    return;
  }
  State next = state;
  move(next, victim, unit_of(victim).struck);
  if (probability > 0) visit(next, probability);
  next = state;
  Transitions::miss(next, holder);
  if (probability < 1) visit(next, 1 - probability);
}

}  // namespace failtime::eval

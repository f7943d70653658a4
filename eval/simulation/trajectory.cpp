#include "eval/simulation/trajectory.h"

#include <algorithm>
#include <array>

#include "base/narrow.h"
#include "core/system/repair.h"
#include "eval/methods/automaton/dynamic_module.h"

namespace failtime::eval::sim {
namespace {

std::span<const Ctmc::Move> moves_from(const Ctmc& process, std::uint32_t state) {
  return std::ranges::equal_range(process.moves, state, {}, &Ctmc::Move::from);
}

double rate_of_leaving(const Ctmc& process, std::uint32_t state) {
  double sum = 0;
  for (const Ctmc::Move& move : moves_from(process, state))
    sum += static_cast<double>(process.rates[move.rate]);
  return sum;
}

}  // namespace

Trajectory::Trajectory(const System& system, std::vector<NodeId> single_points, Chooser choose,
                       Quantiles& quantiles, const Budget& budget)
    : system_(system),
      transitions_(system, std::move(single_points)),
      instant_(system, transitions_, budget),
      choose_(std::move(choose)),
      traits_(system.size()),
      is_immune_(system.size()),
      strikes_(system.size()),
      first_(transitions_.start()) {
  for (const Rational& pace : transitions_.paces()) pace_values_.push_back(static_cast<double>(pace));
  // A sample names the uncertain dependencies that strike; see `set`.
  for (const Immediate& each : instant_.dependencies()) {
    if (each.probability != 1) Transitions::miss(first_, each.holder);
  }
  for (const NodeId id : system.ids()) {
    traits_[id].timer = narrow(standing_.size());
    if (system.kind(id) == Kind::Component) describe(id, quantiles);
    if (system.kind(id) != Kind::Inspection) continue;
    const auto& [phases, value] = system.schedule(id);
    standing_.push_back({id, phases == 0 ? Task::Strike : Task::Inspect, static_cast<double>(value)});
    if (phases > 0)
      traits_[id].life = &quantiles(phases == 1 ? Law(law::Exponential{value}) : law::Gamma{phases, value});
  }
}

void Trajectory::describe(NodeId id, Quantiles& quantiles) {
  const Lifetime& lifetime = system_.lifetime(id);
  Traits& traits = traits_[id];
  traits.has_wait = lifetime.dormant.has_value();
  traits.is_repaired = is_repairable(lifetime);
  if (!traits.is_repaired) return;
  standing_.push_back({id, ctmc_of(lifetime) ? Task::Move : Task::Rest, HUGE_VAL});
  if (ctmc_of(lifetime)) return;
  traits.repair_time = lifetime.repair > 0 ? static_cast<double>(1 / lifetime.repair) : 0;
  if (!has_stages(lifetime)) {
    traits.life = &quantiles(lifetime.life);
    return;
  }
  const Rational& rate = std::get<law::Gamma>(lifetime.life).rate;
  traits.life = &quantiles(law::Gamma{lifetime.alarm, rate});
  traits.rest = &quantiles(law::Gamma{phase_count(lifetime) - lifetime.alarm, rate});
}

void Trajectory::reset() {
  state_ = first_;
  timers_ = standing_;
  paces_.resize(standing_.size());
  lead_.reset();
  now_ = 0;
}

void Trajectory::set(NodeId id, bool is_wait, double age) {
  if (system_.kind(id) == Kind::Dependency) {
    state_[id].fail_safe = 0;
  } else if (traits_[id].is_repaired) {
    timers_[traits_[id].timer] = {id, Task::Live, age};
  } else {
    timers_.push_back({id, is_wait ? Task::Wait : Task::Live, age});
  }
}

void Trajectory::begin(Random* random) {
  random_ = random;
  for (Timer& timer : std::span(timers_).first(standing_.size())) {
    strikes_[timer.node] = 1;
    if (timer.task == Task::Inspect) timer.left = (*traits_[timer.node].life)(random->uniform());
    if (system_.kind(timer.node) != Kind::Component) continue;
    const Lifetime& lifetime = system_.lifetime(timer.node);
    // The coin of `prob` is thrown once.
    is_immune_[timer.node] =
        is_decided_at_start(lifetime) || (lifetime.share != 1 && timer.task == Task::Rest) ? 1 : 0;
    if (traits_[timer.node].rest) renew(timer);
    if (timer.task == Task::Move) stay(timer);
    if (timer.task == Task::Move && ctmc_of(lifetime)->down.front() == 1)
      transitions_.fail(state_, timer.node);
  }
  settle();
}

double Trajectory::pace_of(const Timer& timer) {
  if (!ends_in_failure(timer.task) && timer.task != Task::Degrade && timer.task != Task::Move) return 1;
  if (has_failed(timer.node)) return timer.task == Task::Move ? 1 : 0;
  const Activity activity = transitions_.activity(state_, timer.node);
  const double pace = activity.is_wait == (timer.task == Task::Wait) ? pace_values_[activity.pace] : 0;
  return pace > 0 && transitions_.hindrance(state_, timer.node) ? 0 : pace;
}

bool Trajectory::advance(double until) {
  Timer* first = nullptr;
  double soonest = HUGE_VAL;
  for (Timer& timer : timers_) {
    timer.pace = pace_of(timer);
    // Periodic inspections keep to the clock, so that rounding cannot part those that coincide.
    const double wait = timer.task == Task::Strike ? timer.left - now_
                                                   : (timer.pace == 1 ? timer.left : timer.left / timer.pace);
    if (timer.pace > 0 && wait < soonest) {
      soonest = wait;
      first = &timer;
    }
  }
  for (std::size_t i = 0; i < paces_.size(); ++i) paces_[i] = timers_[i].pace;
  if (!first) return false;
  const double next = first->task == Task::Strike ? first->left : now_ + soonest;
  if (next > until) return false;
  now_ = next;
  for (Timer& timer : timers_) {
    if (timer.task != Task::Strike) timer.left -= std::min(timer.left, timer.pace * soonest);
  }
  expire(*first);
  settle();
  return true;
}

bool Trajectory::may_yet_fail(NodeId element) const {
  const NodeMap<bool> reversible = find_reversible(system_);
  NodeMap<bool> may(system_.size());
  for (const Timer& timer : timers_) may[timer.node] = may[timer.node] || is_immune_[timer.node] == 0;
  for (const Immediate& dependency : instant_.dependencies()) may[dependency.victim] = true;
  for (const NodeId id : system_.ids()) {
    const Kind kind = system_.kind(id);
    const std::span<const NodeId> inputs = system_.inputs(id);
    const auto count = static_cast<std::size_t>(
        std::ranges::count_if(inputs, [&](NodeId input) { return static_cast<bool>(may[input]); }));
    // An input that has failed for good cannot do so again in its turn.
    const auto is_out_of_turn = [&](NodeId input) { return has_failed(input) && !reversible[input]; };
    if (has_failed(id)) {
      may[id] = true;
    } else if (kind == Kind::Pand) {
      may[id] = count == inputs.size() && state_[id].fail_safe == 0 &&
                std::ranges::none_of(inputs.subspan(state_[id].progress), is_out_of_turn);
    } else if (kind != Kind::Component) {
      may[id] = is_static_gate(kind) ? count >= system_.threshold(id) : state_[id].fail_safe == 0;
    }
  }
  return may[element];
}

void Trajectory::expire(Timer& timer) {
  const NodeId id = timer.node;
  switch (timer.task) {
    case Task::Degrade:
      transitions_.raise_alarm(state_, id);
      timer = {id, Task::Live, (*traits_[id].rest)(random_->uniform())};
      break;
    case Task::Repair:
      transitions_.repair(state_, std::array{id});
      renew(timer);
      break;
    case Task::Move:
      move(timer);
      break;
    case Task::Inspect:
    case Task::Strike:
      inspect(timer);
      break;
    case Task::Live:
    case Task::Wait:
    case Task::Rest:
      transitions_.fail(state_, id);
  }
}

void Trajectory::renew(Timer& timer) {
  const Traits& traits = traits_[timer.node];
  timer.task = traits.rest ? Task::Degrade : Task::Live;
  timer.left = is_immune_[timer.node] == 1 ? HUGE_VAL : (*traits.life)(random_->uniform());
}

void Trajectory::stay(Timer& timer) {
  timer.left = random_->exponential() /
               rate_of_leaving(*ctmc_of(system_.lifetime(timer.node)), state_[timer.node].progress);
}

void Trajectory::move(Timer& timer) {
  const NodeId id = timer.node;
  const Ctmc& process = *ctmc_of(system_.lifetime(id));
  double left = random_->uniform() * rate_of_leaving(process, state_[id].progress);
  for (const Ctmc::Move& each : moves_from(process, state_[id].progress)) {
    set_progress(state_[id], each.to);
    left -= static_cast<double>(process.rates[each.rate]);
    if (left < 0) break;
  }
  transitions_.set_down(state_, id, process.down[state_[id].progress] == 1);
  stay(timer);
}

double Trajectory::time_of_strike(NodeId inspection) const {
  const Rational time = system_.schedule(inspection).value * strikes_[inspection];
  return static_cast<double>(lead_ ? time - *lead_ : time);
}

void Trajectory::skip_inspections(const Rational& from, const Rational& lead) {
  lead_ = lead;
  for (Timer& timer : timers_) {
    if (timer.task != Task::Strike) continue;
    strikes_[timer.node] = floor((from + lead) / system_.schedule(timer.node).value).integer().value() + 1;
    timer.left = time_of_strike(timer.node);
  }
}

void Trajectory::inspect(Timer& timer) {
  const NodeId inspection = timer.node;
  ++strikes_[inspection];
  timer.left = timer.task == Task::Inspect ? (*traits_[inspection].life)(random_->uniform())
                                           : time_of_strike(inspection);
  const std::vector<NodeId> attended = transitions_.inspect(state_, inspection);
  if (attended.empty()) return;
  repaired_.clear();
  for (const NodeId id : attended) {
    Timer& own = timers_[traits_[id].timer];
    if (has_failed(id) && traits_[id].repair_time > 0) {
      if (own.task != Task::Repair)
        own = {id, Task::Repair, traits_[id].repair_time * random_->exponential()};
      continue;
    }
    if (has_failed(id)) repaired_.push_back(id);
    renew(own);
  }
  transitions_.repair(state_, repaired_);
}

void Trajectory::settle() {
  for (bool is_settled = false; !is_settled;) {
    expired_.clear();
    for (const Timer& timer : timers_) {
      // A life of 0 ends at once, dormant or not; but one that follows a wait has not begun before that ends.
      if (timer.left > 0 || !ends_in_failure(timer.task) || has_failed(timer.node)) continue;
      if (transitions_.activity(state_, timer.node).is_wait == (timer.task == Task::Wait))
        expired_.push_back(timer.node);
    }
    if (const std::span<const State> ends = instant_.settle(state_, expired_); !ends.empty())
      state_ = ends[choose_(ends.size())];
    is_settled = follow_failures();
  }
}

/// Retires the timers of what has failed, or starts its repair. Returns false if a life of 0 has just begun.
bool Trajectory::follow_failures() {
  bool is_settled = true;
  for (std::size_t i = timers_.size(); i-- > 0;) {
    Timer& timer = timers_[i];
    if (!ends_in_failure(timer.task)) continue;
    const Traits& traits = traits_[timer.node];
    if (!has_failed(timer.node)) {
      if (timer.left == 0 && traits.has_wait && timer.task == Task::Live && !is_over() && pace_of(timer) > 0)
        is_settled = false;
    } else if (!traits.is_repaired) {
      timer = timers_.back();
      timers_.pop_back();
    } else {
      const bool waits = system_.lifetime(timer.node).is_inspected;
      timer = {timer.node, waits ? Task::Rest : Task::Repair,
               waits ? HUGE_VAL : traits.repair_time * random_->exponential()};
    }
  }
  return is_settled;
}

}  // namespace failtime::eval::sim

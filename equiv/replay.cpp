#include "equiv/replay.h"

#include <algorithm>
#include <bit>

#include "base/limits.h"
#include "base/narrow.h"
#include "core/system/reversible.h"
#include "equiv/matching.h"

namespace failtime::equiv {
TraceReplayer::TraceReplayer(const System& system, const Budget& budget)
    : system_(system), budget_(budget), stepper_(system), can_recover_(has_negation(system)) {
  for (const NodeId id : system.ids()) {
    const Kind kind = system.kind(id);
    has_restrictions_ = has_restrictions_ || is_restriction(kind);
    if (kind == Kind::Component) components_.emplace(system.name(id), id);
    if (kind == Kind::Dependency
            ? system.probability(id) > 0
            : kind == Kind::Component && system.lifetime(id).life == Law(law::Fixed{1})) {
      standing_coins_.push_back(id);
    }
  }
}

bool TraceReplayer::decides_at_start(std::string_view component) const {
  const auto found = components_.find(component);
  return found != components_.end() && is_decided_at_start(system_.lifetime(found->second));
}

void TraceReplayer::prepare(const History& history) {
  coins_ = standing_coins_;
  sequence_.clear();
  known_.clear();
  watched_.reset();
  for (const std::string& name : history) {
    const auto found = components_.find(name);
    sequence_.push_back(found == components_.end() ? kNoNode : found->second);
    if (decides_at_start(name)) coins_.push_back(found->second);
  }
}

NodeId TraceReplayer::victim_of(NodeId holder) const {
  return system_.kind(holder) == Kind::Dependency ? system_.inputs(holder).back() : holder;
}

Rational TraceReplayer::chance_of(NodeId holder) const {
  return system_.kind(holder) == Kind::Dependency ? system_.probability(holder) : 1;
}

std::optional<Pace::Cause> TraceReplayer::hindrance(const State& state, NodeId component) {
  const bool must_fail_top = is_transient(system_.lifetime(component));
  if (!has_restrictions_ && !must_fail_top) return std::nullopt;
  State trial = state;
  if (!stepper_.fail(trial, component)) return Pace::Cause::Restricted;
  if (must_fail_top && trial[system_.top()].failed == 0) return Pace::Cause::Transient;
  return std::nullopt;
}

/// What may strike next; only one of them, if the order makes no difference to it.
std::vector<NodeId> TraceReplayer::find_options(const State& state) {
  std::vector<NodeId> pending;
  std::ranges::copy_if(coins_, std::back_inserter(pending), [&](NodeId holder) {
    return victim_of(holder) == holder ? state[holder].failed == 0 : stepper_.is_pending(state, holder);
  });
  if (pending.size() > 1 && !conflicts_) conflicts_.emplace(system_);
  std::vector<NodeId> options;
  for (const NodeId holder : pending) {
    if (hindrance(state, victim_of(holder))) continue;
    const auto interferes = [&](NodeId other) {
      return other != holder && conflicts_->between(victim_of(holder), victim_of(other));
    };
    if (std::ranges::none_of(pending, interferes)) return {holder};
    options.push_back(holder);
  }
  return options;
}

Pace TraceReplayer::pace_of(const State& state, NodeId component) {
  using enum Pace::Cause;
  if (component == kNoNode) return {Unused, 0};
  if (state[component].failed == 1) return {Failed, 0};
  const Lifetime& lifetime = system_.lifetime(component);
  const bool waits = state[component].dormant == 1;
  if (waits && lifetime.dormancy == 0) return {Dormant, 0};
  if (const std::optional<Pace::Cause> cause = hindrance(state, component)) return {*cause, 0};
  return waits ? Pace{Dormant, lifetime.dormancy} : Pace{Active, 1};
}

std::vector<NodeId> TraceReplayer::advance(Position& position, std::vector<Stroke>* strokes) {
  State& state = position.state;
  while (state[system_.top()].failed == 0 || can_recover_) {
    budget_.check();
    const std::vector<NodeId> options = find_options(state);
    if (options.size() > 1 || (options.size() == 1 && chance_of(options.front()) != 1)) return options;
    Stroke stroke = {position.played, kNoNode};
    if (!options.empty()) {
      stroke = {position.played, victim_of(options.front()), options.front()};
    } else if (position.played < sequence_.size()) {
      stroke = {position.played + 1, sequence_[position.played]};
      ++position.played;
      if (stroke.component != kNoNode && is_decided_at_start(system_.lifetime(stroke.component))) continue;
      if (const Pace pace = pace_of(state, stroke.component); pace.rate == 0) stroke.hindrance = pace.cause;
    } else {
      break;
    }
    if (!stroke.hindrance) (void)stepper_.fail(state, stroke.component);
    if (strokes) strokes->push_back(stroke);
  }
  return {};
}

TraceReplayer::Position TraceReplayer::after(Position position, NodeId holder, bool misses) {
  if (misses) {
    position.state[holder].fail_safe = 1;
  } else {
    (void)stepper_.fail(position.state, victim_of(holder));
  }
  return position;
}

FailureRange TraceReplayer::weigh_option(const Position& position, NodeId holder) {
  const Rational chance = chance_of(holder);
  FailureRange hit = weigh(after(position, holder, false));
  if (chance == 1) return hit;
  const FailureRange miss = weigh(after(position, holder, true));
  return {chance * hit.most + (1 - chance) * miss.most, chance * hit.least + (1 - chance) * miss.least};
}

FailureRange TraceReplayer::weigh(Position position) {
  const std::vector<NodeId> options = advance(position, nullptr);
  if (options.empty()) {
    const std::int64_t failed = position.state[system_.top()].failed;
    if (watched_ && failed == 0) paces_.push_back(pace_of(position.state, *watched_));
    return {failed, failed};
  }
  Signature key = {narrow(position.played)};
  for (const NodeId id : system_.ids()) key.push_back(std::bit_cast<std::uint32_t>(position.state[id]));
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  if (known_.size() * key.size() > kMostReplayedCells)
    throw limit_reached("a sequence of failures has too many outcomes to replay");
  FailureRange outlook = {0, 1};
  for (const NodeId holder : options) {
    const FailureRange option = weigh_option(position, holder);
    outlook = {std::max(outlook.most, option.most), std::min(outlook.least, option.least)};
  }
  return known_[std::move(key)] = outlook;
}

FailureRange TraceReplayer::outlook(const History& history) {
  prepare(history);
  return weigh({stepper_.start()});
}

std::vector<Pace> TraceReplayer::paces(const History& history, std::string_view component) {
  prepare(history);
  const auto found = components_.find(component);
  watched_ = found == components_.end() ? kNoNode : found->second;
  (void)weigh({stepper_.start()});
  return std::exchange(paces_, {});
}

std::vector<Stroke> TraceReplayer::run(const History& history, bool towards_failure) {
  prepare(history);
  std::vector<Stroke> strokes;
  const auto merit = [&](const FailureRange& outlook) {
    return towards_failure ? outlook.most : -outlook.least;
  };
  for (Position position = {stepper_.start()};;) {
    const std::vector<NodeId> options = advance(position, &strokes);
    if (options.empty()) return strokes;
    const NodeId holder = *std::ranges::max_element(
        options, {}, [&](NodeId each) { return merit(weigh_option(position, each)); });
    const bool misses = chance_of(holder) != 1 && merit(weigh(after(position, holder, true))) >
                                                      merit(weigh(after(position, holder, false)));
    strokes.push_back({position.played, victim_of(holder), holder, misses});
    position = after(std::move(position), holder, misses);
  }
}

}  // namespace failtime::equiv

#include "equiv/replay.h"

#include <algorithm>
#include <bit>

#include "base/limits.h"
#include "base/narrow.h"
#include "core/system/reversible.h"
#include "equiv/matching.h"

namespace failtime::equiv {
TraceReplayer::TraceReplayer(const System& system, const Budget& budget)
    : system_(system),
      budget_(budget),
      transitions_(system, {system.top()}),
      can_recover_(has_negation(system)) {
  for (const NodeId id : system.ids()) {
    if (system.kind(id) == Kind::Component) components_.emplace(system.name(id), id);
  }
  std::ranges::copy_if(transitions_.immediates(), std::back_inserter(standing_), [](const Immediate& each) {
    return each.is_own() ? each.probability == 1 : each.probability > 0;
  });
}

bool TraceReplayer::decides_at_start(std::string_view component) const {
  const auto found = components_.find(component);
  return found != components_.end() && is_decided_at_start(system_.lifetime(found->second));
}

void TraceReplayer::prepare(const History& history) {
  immediates_ = standing_;
  sequence_.clear();
  known_.clear();
  watched_.reset();
  for (const std::string& name : history) {
    const auto found = components_.find(name);
    sequence_.push_back(found == components_.end() ? kNoNode : found->second);
    if (decides_at_start(name)) immediates_.push_back({found->second, found->second, 1});
  }
}

TraceReplayer::Options TraceReplayer::find_options(const State& state) {
  Options pending;
  for (const Immediate& each : immediates_) {
    if (Transitions::is_pending(state, each)) pending.push_back(&each);
  }
  return transitions_.choices(state, pending, pending);
}

Pace TraceReplayer::pace_of(const State& state, NodeId component) {
  using enum Pace::Cause;
  if (component == kNoNode) return {Unused, 0};
  if (state[component].failed == 1) return {Failed, 0};
  const Rational& pace = transitions_.paces()[transitions_.activity(state, component).pace];
  const std::optional<Hindrance> hindrance =
      pace == 0 ? std::nullopt : transitions_.hindrance(state, component);
  if (hindrance) return {hindrance == Hindrance::Restricted ? Restricted : Transient, 0};
  return {state[component].dormant == 1 ? Dormant : Active, pace};
}

TraceReplayer::Options TraceReplayer::advance(Position& position, std::vector<Stroke>* strokes) {
  State& state = position.state;
  while (state[system_.top()].failed == 0 || can_recover_) {
    budget_.check();
    Options options = find_options(state);
    if (options.size() > 1 || (options.size() == 1 && options.front()->probability != 1)) return options;
    Stroke stroke = {position.played, kNoNode};
    if (!options.empty()) {
      stroke = {position.played, options.front()->victim, options.front()->holder};
    } else if (position.played < sequence_.size()) {
      stroke = {position.played + 1, sequence_[position.played]};
      ++position.played;
      if (stroke.component != kNoNode && is_decided_at_start(system_.lifetime(stroke.component))) continue;
      if (const Pace pace = pace_of(state, stroke.component); pace.rate == 0) stroke.hindrance = pace.cause;
    } else {
      break;
    }
    if (!stroke.hindrance) transitions_.fail(state, stroke.component);
    if (strokes) strokes->push_back(stroke);
  }
  return {};
}

TraceReplayer::Position TraceReplayer::after(Position position, const Immediate& option, bool misses) {
  if (misses) {
    Transitions::miss(position.state, option.holder);
  } else {
    transitions_.fail(position.state, option.victim);
  }
  return position;
}

FailureRange TraceReplayer::weigh_option(const Position& position, const Immediate& option) {
  const Rational& chance = option.probability;
  FailureRange hit = weigh(after(position, option, false));
  if (chance == 1) return hit;
  const FailureRange miss = weigh(after(position, option, true));
  return {chance * hit.most + (1 - chance) * miss.most, chance * hit.least + (1 - chance) * miss.least};
}

FailureRange TraceReplayer::weigh(Position position) {
  const Options options = advance(position, nullptr);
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
  for (const Immediate* each : options) {
    const FailureRange option = weigh_option(position, *each);
    outlook = {std::max(outlook.most, option.most), std::min(outlook.least, option.least)};
  }
  return known_[std::move(key)] = outlook;
}

FailureRange TraceReplayer::outlook(const History& history) {
  prepare(history);
  return weigh({transitions_.start()});
}

std::vector<Pace> TraceReplayer::paces(const History& history, std::string_view component) {
  prepare(history);
  const auto found = components_.find(component);
  watched_ = found == components_.end() ? kNoNode : found->second;
  (void)weigh({transitions_.start()});
  return std::exchange(paces_, {});
}

std::vector<Stroke> TraceReplayer::run(const History& history, bool towards_failure) {
  prepare(history);
  std::vector<Stroke> strokes;
  const auto merit = [&](const FailureRange& outlook) {
    return towards_failure ? outlook.most : -outlook.least;
  };
  for (Position position = {transitions_.start()};;) {
    const Options options = advance(position, &strokes);
    if (options.empty()) return strokes;
    const Immediate& option = **std::ranges::max_element(
        options, {}, [&](const Immediate* each) { return merit(weigh_option(position, *each)); });
    const bool misses = option.probability != 1 && merit(weigh(after(position, option, true))) >
                                                       merit(weigh(after(position, option, false)));
    strokes.push_back({position.played, option.victim, option.holder, misses});
    position = after(std::move(position), option, misses);
  }
}

}  // namespace failtime::equiv

#include "eval/simulation/instant.h"

#include <algorithm>
#include <bit>
#include <set>

#include "base/limits.h"
#include "base/sorting.h"

namespace failtime::eval::sim {

Instant::Instant(const System& system, Stepper& stepper, std::vector<NodeId> single_points,
                 const Budget& budget)
    : system_(system),
      stepper_(stepper),
      single_points_(std::move(single_points)),
      budget_(budget),
      is_guarded_(system.size()),
      parents_(system),
      conflicts_(system) {
  for (const NodeId id : system.ids() | std::views::reverse) {
    if (system.kind(id) == Kind::Dependency) dependencies_.push_back(id);
    if (system.kind(id) == Kind::Component && system.lifetime(id).transient) is_guarded_[id] = true;
    for (const NodeId input : system.inputs(id))
      is_guarded_[input] = is_guarded_[input] || is_guarded_[id] || is_restriction(system.kind(id));
  }
}

bool Instant::is_over(const State& state) const {
  return std::ranges::any_of(single_points_, [&](NodeId id) { return state[id].failed == 1; });
}

bool Instant::may_fail(const State& state, NodeId component) {
  if (!is_guarded_[component]) return true;
  trial_ = state;
  return stepper_.fail(trial_, component) && (!is_transient(system_.lifetime(component)) || is_over(trial_));
}

std::vector<NodeId> Instant::take_sure_steps(State& state, std::span<const NodeId> expired) {
  while (!is_over(state)) {
    pending_.clear();
    std::vector<NodeId> allowed;
    for (const NodeId dependency : dependencies_) {
      if (!stepper_.is_pending(state, dependency)) continue;
      const NodeId victim = pending_.emplace_back(system_.inputs(dependency).back());
      if (may_fail(state, victim)) allowed.push_back(victim);
    }
    for (const NodeId id : expired) {
      if (state[id].failed == 0 && may_fail(state, pending_.emplace_back(id))) allowed.push_back(id);
    }
    sort_unique(allowed);
    auto sure = std::ranges::find_if(allowed, [&](NodeId id) {
      return allowed.size() == 1 || std::ranges::none_of(pending_, [&](NodeId other) {
               return other != id && conflicts_.between(id, other);
             });
    });
    if (sure == allowed.end())
      sure = std::ranges::find_if(allowed, [&](NodeId id) { return !is_still_observed(state, id); });
    if (sure == allowed.end()) return rivals_of_first(std::move(allowed));
    (void)stepper_.fail(state, *sure);
  }
  return {};
}

/// An order gate that has failed, or never will, no longer looks at its inputs.
bool Instant::is_still_observed(const State& state, NodeId component) const {
  std::set<NodeId> seen;
  for (std::vector<NodeId> open = {component}; !open.empty();) {
    const NodeId id = open.back();
    open.pop_back();
    const Kind kind = system_.kind(id);
    const bool is_decided = is_order_gate(kind) && (state[id].failed == 1 || state[id].fail_safe == 1);
    if (is_decided || !seen.insert(id).second) continue;
    if (is_dynamic(kind) || is_guarded_[id]) return true;
    for (const NodeId parent : parents_[id])
      open.push_back(system_.kind(parent) == Kind::Dependency ? system_.inputs(parent).back() : parent);
  }
  return false;
}

/// A persistent set, as in partial-order reduction: the others cannot interfere with these, so they can wait.
std::vector<NodeId> Instant::rivals_of_first(std::vector<NodeId> allowed) {
  if (allowed.empty()) return allowed;
  std::vector<NodeId> rivals = {allowed.front()};
  for (std::size_t next = 0; next < rivals.size(); ++next) {
    const auto joined =
        std::ranges::partition(pending_, [&](NodeId id) { return !conflicts_.between(rivals[next], id); });
    rivals.insert(rivals.end(), joined.begin(), joined.end());
    pending_.erase(joined.begin(), joined.end());
  }
  std::erase_if(allowed, [&](NodeId id) { return std::ranges::count(rivals, id) == 0; });
  return allowed;
}

std::vector<std::uint32_t> Instant::key_of(const State& state) const {
  std::vector<std::uint32_t> key;
  for (const NodeId id : system_.ids() | std::views::take(is_over(state) ? 0 : system_.size()))
    key.push_back(std::bit_cast<std::uint32_t>(state[id]));
  return key;
}

std::vector<State> Instant::find_ends(const State& state, std::span<const NodeId> expired) {
  std::vector<State> ends;
  std::set<std::vector<std::uint32_t>> seen;
  for (std::vector<State> open = {state}; !open.empty();) {
    State now = std::move(open.back());
    open.pop_back();
    const std::vector<NodeId> choices = take_sure_steps(now, expired);
    if (!seen.insert(key_of(now)).second) continue;
    budget_.check_round(seen.size());
    if (seen.size() > kMostInstantStates || ends.size() > kMostOrders) {
      throw limit_reached("too many failures fall into one instant, in an order that matters",
                          kHintToFixOrder, system_.place(choices.empty() ? system_.top() : choices.front()));
    }
    for (const NodeId victim : choices) (void)stepper_.fail(open.emplace_back(now), victim);
    if (choices.empty()) ends.push_back(std::move(now));
  }
  return ends;
}

std::span<const State> Instant::settle(State& state, std::span<const NodeId> expired) {
  if ((dependencies_.empty() && expired.empty()) || take_sure_steps(state, expired).empty()) return {};
  std::vector<std::uint32_t> start = key_of(state);
  for (const NodeId id : expired) start.push_back(static_cast<std::uint32_t>(id));
  if (start != last_start_) last_ends_ = find_ends(state, expired);
  last_start_ = std::move(start);
  if (last_ends_.size() > 1) return last_ends_;
  state = last_ends_.front();
  return {};
}

}  // namespace failtime::eval::sim

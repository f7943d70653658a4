#include "eval/simulation/instant.h"

#include <algorithm>
#include <bit>
#include <set>

#include "core/sorting.h"

namespace failtime::eval::sim {

Instant::Instant(const System& system, Stepper& stepper, std::vector<NodeId> fatal, const Budget& budget)
    : system_(system),
      stepper_(stepper),
      fatal_(std::move(fatal)),
      budget_(budget),
      is_guarded_(system.size()),
      interference_(system) {
  for (const NodeId id : system.ids() | std::views::reverse) {
    if (system.kind(id) == Kind::Dependency) dependencies_.push_back(id);
    if (system.kind(id) == Kind::Component && system.lifetime(id).transient) is_guarded_[id] = true;
    for (const NodeId input : system.inputs(id))
      is_guarded_[input] = is_guarded_[input] || is_guarded_[id] || is_restriction(system.kind(id));
  }
}

bool Instant::is_over(const State& state) const {
  return std::ranges::any_of(fatal_, [&](NodeId id) { return state[id].failed == 1; });
}

bool Instant::may_fail(const State& state, NodeId component) {
  if (!is_guarded_[component]) return true;
  trial_ = state;
  const Lifetime& lifetime = system_.lifetime(component);
  return stepper_.fail(trial_, component) &&
         (!lifetime.transient || is_decided_at_start(lifetime) || is_over(trial_));
}

std::vector<NodeId> Instant::take_sure_steps(State& state, std::span<const NodeId> expired) {
  while (!is_over(state)) {
    pending_.clear();
    std::vector<NodeId> allowed;
    for (const NodeId dependency : dependencies_) {
      if (!stepper_.is_pending(state, dependency)) continue;
      const NodeId victim = pending_.emplace_back(system_.inputs(dependency).back());
      if (is_guarded_[victim]) trial_ = state;
      if (!is_guarded_[victim] || stepper_.fail(trial_, victim)) allowed.push_back(victim);
    }
    for (const NodeId id : expired) {
      if (state[id].failed == 0 && may_fail(state, pending_.emplace_back(id))) allowed.push_back(id);
    }
    sort_unique(allowed);
    const auto sure = std::ranges::find_if(allowed, [&](NodeId id) {
      return allowed.size() == 1 || std::ranges::none_of(pending_, [&](NodeId other) {
               return other != id && interference_.between(id, other);
             });
    });
    if (sure == allowed.end()) return allowed;
    (void)stepper_.fail(state, *sure);
  }
  return {};
}

std::vector<State> Instant::settle(State& state, std::span<const NodeId> expired) {
  constexpr std::size_t kMostOrders = 100'000;
  if ((dependencies_.empty() && expired.empty()) || take_sure_steps(state, expired).empty()) return {};
  std::vector<State> ends;
  std::set<std::vector<std::uint32_t>> seen;
  for (std::vector<State> open = {state}; !open.empty();) {
    State now = std::move(open.back());
    open.pop_back();
    const std::vector<NodeId> choices = take_sure_steps(now, expired);
    std::vector<std::uint32_t> key;
    for (const NodeId id : system_.ids() | std::views::take(is_over(now) ? 0 : system_.size()))
      key.push_back(std::bit_cast<std::uint32_t>(now[id]));
    if (!seen.insert(std::move(key)).second) continue;
    budget_.check_round(seen.size());
    if (seen.size() > kMostOrders) {
      throw limit_reached("too many failures fall into one instant, in an order that matters",
                          "let one dependency trigger the next",
                          system_.place(choices.empty() ? system_.top() : choices.front()));
    }
    for (const NodeId victim : choices) (void)stepper_.fail(open.emplace_back(now), victim);
    if (choices.empty()) ends.push_back(std::move(now));
  }
  if (ends.size() > 1) return ends;
  state = std::move(ends.front());
  return {};
}

}  // namespace failtime::eval::sim

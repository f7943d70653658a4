#include "eval/simulation/instant.h"

#include <algorithm>
#include <bit>
#include <set>

#include "base/limits.h"
#include "base/sorting.h"

namespace failtime::eval::sim {

Instant::Instant(const System& system, Transitions& transitions, const Budget& budget)
    : system_(system), transitions_(transitions), budget_(budget) {
  std::ranges::remove_copy_if(transitions.immediates(), std::back_inserter(dependencies_),
                              &Immediate::is_own);
}

std::vector<NodeId> Instant::take_sure_steps(State& state, std::span<const NodeId> expired) {
  while (!transitions_.is_over(state)) {
    pending_.clear();
    std::vector<NodeId> allowed;
    const auto add = [&](NodeId victim) {
      pending_.push_back(victim);
      if (!transitions_.hindrance(state, victim)) allowed.push_back(victim);
    };
    for (const Immediate& dependency : dependencies_) {
      if (Transitions::is_pending(state, dependency)) add(dependency.victim);
    }
    for (const NodeId id : expired) {
      if (state[id].failed == 0) add(id);
    }
    sort_unique(allowed);
    auto sure = std::ranges::find_if(allowed, [&](NodeId id) {
      return allowed.size() == 1 || std::ranges::none_of(pending_, [&](NodeId other) {
               return other != id && transitions_.conflict(id, other);
             });
    });
    if (sure == allowed.end())
      sure = std::ranges::find_if(allowed, [&](NodeId id) { return !is_still_observed(state, id); });
    if (sure == allowed.end()) return rivals_of_first(std::move(allowed));
    transitions_.fail(state, *sure);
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
    if (is_dynamic(kind) || transitions_.can_be_hindered(id)) return true;
    for (const NodeId parent : transitions_.parents()[id])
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
        std::ranges::partition(pending_, [&](NodeId id) { return !transitions_.conflict(rivals[next], id); });
    rivals.insert(rivals.end(), joined.begin(), joined.end());
    pending_.erase(joined.begin(), joined.end());
  }
  std::erase_if(allowed, [&](NodeId id) { return std::ranges::count(rivals, id) == 0; });
  return allowed;
}

std::vector<std::uint32_t> Instant::key_of(const State& state) const {
  std::vector<std::uint32_t> key;
  for (const NodeId id : system_.ids() | std::views::take(transitions_.is_over(state) ? 0 : system_.size()))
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
    for (const NodeId victim : choices) transitions_.fail(open.emplace_back(now), victim);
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

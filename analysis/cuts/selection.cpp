#include "analysis/cuts/selection.h"

#include <bit>
#include <queue>

#include "base/hash.h"

namespace failtime::eval {
namespace {

/// The size of the sets of a family that has none.
constexpr std::size_t kUnreachable = std::size_t{1} << 40U;
/// A count that took fewer steps is not worth its memory.
constexpr std::size_t kStepsWorthKeeping = 16, kMostKept = 4'000'000;

}  // namespace

Selection::Selection(const SetFamilies& families, SetFamilies::Id root, std::span<const Weight> items,
                     Weight most, const Budget& budget)
    : families_(families),
      root_(root),
      most_{std::min(most.size, kUnreachable - 1), most.cost},
      budget_(budget),
      extents_{{{kUnreachable, HUGE_VAL}, {}, 0}, {{}, {}, 1}},
      links_{{SetFamilies::kEmptySet, 0, extents_.back()}} {
  extents_.reserve(families.size());
  for (SetFamilies::Id id = 2; id <= root; ++id) {
    budget.check_round(id);
    const SetFamilies::Node& node = families[id];
    if (node.is_item()) {
      extents_.push_back({items[node.item()], items[node.item()], 1});
      continue;
    }
    const Extent& without = extents_[node.without];
    const Weight least = extents_[node.factor].least + extents_[node.with].least;
    const Weight greatest = extents_[node.factor].greatest + extents_[node.with].greatest;
    extents_.push_back(
        {{std::min(least.size, without.least.size), std::min(least.cost, without.least.cost)},
         {std::max(greatest.size, without.greatest.size), std::max(greatest.cost, without.greatest.cost)},
         extents_[node.factor].count * extents_[node.with].count + without.count});
  }
}

std::size_t Selection::StateHash::operator()(const State& state) const {
  return mix(mix(state.link, state.taken.size), std::bit_cast<std::uint64_t>(state.taken.cost));
}

std::uint32_t Selection::link(SetFamilies::Id head, std::uint32_t rest) {
  if (head == SetFamilies::kEmptySet) return rest;
  const auto [entry, is_new] =
      link_numbers_.try_emplace((std::uint64_t{head} << 32U) | rest, narrow(links_.size()));
  if (is_new) {
    const Extent& own = extents_[head];
    const Extent& later = links_[rest].whole;
    links_.push_back(
        {head, rest, {own.least + later.least, own.greatest + later.greatest, own.count * later.count}});
  }
  return entry->second;
}

std::array<Selection::State, 2> Selection::fork(const State& state) {
  const SetFamilies::Node& node = families_[links_[state.link].head];
  const std::uint32_t rest = links_[state.link].rest;
  return {State{link(node.without, rest), state.taken},
          State{link(node.factor, link(node.with, rest)), state.taken}};
}

Rational Selection::count() {
  struct Frame {
    State state;
    std::optional<State> other;
    Rational times, sum;
    std::size_t first_step;
  };
  std::vector<Frame> stack;
  std::unordered_map<State, Rational, StateHash> known;
  State next = {link(root_, 0), {}};
  for (std::size_t step = 0;; ++step) {
    budget_.check_round(step);
    if (std::isinf(most_.cost)) next.taken.cost = 0;
    if (most_.size == kUnreachable - 1) next.taken.size = 0;
    Rational result;
    if (const Link& first = links_[next.link]; !is_possible(next)) {
      result = 0;
    } else if ((next.taken + first.whole.greatest).fits(most_)) {
      result = first.whole.count;
    } else if (const auto entry = known.find(next); entry != known.end()) {
      result = entry->second;
    } else if (const Extent& head = extents_[first.head];
               (head.least.size == head.greatest.size || most_.size == kUnreachable - 1) &&
               (head.least.cost == head.greatest.cost || std::isinf(most_.cost))) {
      stack.push_back({next, std::nullopt, head.count, 0, step});
      next = {first.rest, next.taken + head.least};
      continue;
    } else {
      const auto [without, with] = fork(next);
      stack.push_back({next, without, 1, 0, step});
      next = with;
      continue;
    }
    for (; !stack.empty() && !stack.back().other; stack.pop_back()) {
      result = stack.back().sum + stack.back().times * result;
      if (step - stack.back().first_step >= kStepsWorthKeeping && known.size() < kMostKept)
        known.emplace(stack.back().state, result);
    }
    if (stack.empty()) return result;
    stack.back().sum = result;
    next = *std::exchange(stack.back().other, std::nullopt);
  }
}

std::vector<std::vector<std::uint32_t>> Selection::cheapest(std::size_t count) {
  struct Entry {
    double bound;
    std::size_t age;  // Of equal bounds the newest is next, which soon completes a set.
    State state;
    std::uint32_t last;
    bool operator<(const Entry& other) const {
      return std::pair(other.bound, age) < std::pair(bound, other.age);
    }
  };
  std::priority_queue<Entry> open;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> taken(1);  // An item, and the entry of the one before.
  std::size_t age = 0;
  const auto offer = [&](const State& state, std::uint32_t last) {
    budget_.check_round(age++);
    if (is_possible(state))
      open.push({state.taken.cost + links_[state.link].whole.least.cost, age, state, last});
  };
  std::vector<std::vector<std::uint32_t>> sets;
  for (offer({link(root_, 0), {}}, 0); !open.empty() && sets.size() < count;) {
    const Entry entry = open.top();
    open.pop();
    if (const SetFamilies::Id head = links_[entry.state.link].head; entry.state.link == 0) {
      std::vector<std::uint32_t>& set = sets.emplace_back();
      for (std::uint32_t at = entry.last; at != 0; at = taken[at].second) set.push_back(taken[at].first);
    } else if (families_[head].is_item()) {
      taken.emplace_back(families_[head].item(), entry.last);
      offer({links_[entry.state.link].rest, entry.state.taken + extents_[head].least},
            narrow(taken.size() - 1));
    } else {
      for (const State& state : fork(entry.state)) offer(state, entry.last);
    }
  }
  return sets;
}

}  // namespace failtime::eval

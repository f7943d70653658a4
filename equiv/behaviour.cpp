#include "equiv/behaviour.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.h"
#include "base/packed_set.h"
#include "base/sorting.h"

namespace failtime::equiv {
namespace {

constexpr std::size_t kLongestHistory = 2000, kMostNamedCoins = 64;

}  // namespace

/// A depth-first walk over the states of one machine.
class Behaviours::Visit {
 public:
  Visit(Behaviours& all, Machine& machine, const std::function<bdd::Function(const eval::Pattern&)>& top)
      : all_(all), machine_(machine), top_(top), seen_(machine.widths()) {}

  Id outcomes_of(State state, std::size_t depth) {
    Situation now = {std::move(state), {}};
    machine_.judge(now);
    const bdd::Function top = top_(machine_.pattern(now));
    if (top == bdd::Function::True) return all_.surely(all_.behaviours_({top, {}}));
    const std::size_t number = seen_.find_or_add(now.codes);
    if (number < known_.size()) return known_[number];
    known_.emplace_back();
    all_.budget_.check_round(all_.states_++);
    if (all_.states_ > all_.most_states_ || depth > kLongestHistory)
      throw limit_reached(fmt::format("the models have more than {} states to compare", all_.states_ - 1));
    Outcomes options = throw_coins(now, depth);
    const Id outcomes =
        options.empty() ? all_.surely(let_time_pass(now, top, depth)) : all_.outcomes_(std::move(options));
    return known_[number] = outcomes;
  }

 private:
  Outcomes throw_coins(const Situation& now, std::size_t depth) {
    const std::vector<const UnitImmediate*> pending = machine_.pending(now);
    Outcomes options;
    for (const UnitImmediate* coin : machine_.transitions().choices(now.state, pending, pending)) {
      State next = now.state;
      machine_.transitions().fail(next, coin->victim);
      const Outcomes& hits = all_.outcomes_[outcomes_of(std::move(next), depth + 1)];
      if (coin->probability == 1) {
        options.insert(options.end(), hits.begin(), hits.end());
        continue;
      }
      next = now.state;
      Transitions::miss(next, coin->holder);
      const Outcomes& misses = all_.outcomes_[outcomes_of(std::move(next), depth + 1)];
      if (hits.size() * misses.size() > kMostLotteries)
        throw limit_reached("the dependencies of one instant have too many orders and outcomes to compare");
      for (const Id hit : hits) {
        for (const Id miss : misses) options.push_back(all_.mix(*coin, hit, miss));
      }
    }
    sort_unique(options);
    return options;
  }

  Id let_time_pass(const Situation& now, bdd::Function top, std::size_t depth) {
    Behaviour behaviour = {top, {}};
    for (Unit unit = 0; unit < all_.can_fail_.size(); ++unit) {
      if (!all_.can_fail_[unit] || !machine_.minds(now, unit)) continue;
      State next;
      const Rational pace = machine_.attempt(now, unit, next);
      if (pace != 0) behaviour.exits.push_back({unit, pace, outcomes_of(std::move(next), depth + 1)});
    }
    return all_.without_idle_exits(std::move(behaviour));
  }

  Behaviours& all_;
  Machine& machine_;
  const std::function<bdd::Function(const eval::Pattern&)>& top_;
  PackedSet seen_;
  std::vector<Id> known_;
};

Behaviours::Id Behaviours::of_start(Machine& machine,
                                    const std::function<bdd::Function(const eval::Pattern&)>& top) {
  return Visit(*this, machine, top).outcomes_of(machine.start(), 0);
}

/// If some failures lead for certain to a behaviour that has all the other exits, they cannot matter,
/// and this is that behaviour.
Behaviours::Id Behaviours::without_idle_exits(Behaviour behaviour) {
  for (const Exit& exit : behaviour.exits) {
    const Outcomes& outcomes = outcomes_[exit.outcomes];
    const Lottery& lottery = lotteries_[outcomes.front()];
    if (outcomes.size() > 1 || lottery.size() > 1) continue;
    const Behaviour& next = behaviours_[lottery.front().behaviour];
    auto others = behaviour.exits |
                  std::views::filter([&](const Exit& each) { return each.outcomes != exit.outcomes; });
    if (next.top == behaviour.top && std::ranges::equal(others, next.exits)) return lottery.front().behaviour;
  }
  return behaviours_(std::move(behaviour));
}

Behaviours::Id Behaviours::mix(const UnitImmediate& coin, Id hit, Id miss) {
  std::uint64_t bit = 0;
  if (coin.is_named) {
    const auto position =
        static_cast<std::size_t>(std::ranges::find(named_coins_, coin.unit) - named_coins_.begin());
    if (position == kMostNamedCoins)
      throw limit_reached("too many components with 'prob' are tied by their order");
    if (position == named_coins_.size()) named_coins_.push_back(coin.unit);
    bit = std::uint64_t{1} << position;
  }
  const Rational chance = coin.is_named ? Rational(1) : coin.probability;
  std::map<std::pair<Id, std::uint64_t>, Rational> sum;
  const auto add = [&](Id lottery, std::uint64_t mask, const Rational& factor) {
    for (const Term& term : lotteries_[lottery]) {
      Rational& weight = sum[{term.behaviour, term.mask | mask}];
      weight = weight + factor * term.weight;
    }
  };
  add(hit, bit, chance);
  add(miss, 0, 1);
  add(miss, bit, -chance);
  if (sum.size() > kMostLotteries) throw limit_reached("one instant has too many outcomes to compare");
  budget_.check();
  Lottery lottery;
  for (const auto& [key, weight] : sum) {
    if (weight != 0) lottery.push_back({key.first, key.second, weight});
  }
  return lotteries_(std::move(lottery));
}

std::vector<Behaviours::Id> Behaviours::support(Id outcomes, std::uint64_t hits) const {
  std::vector<Id> support;
  for (const Id lottery : outcomes_[outcomes]) {
    std::map<Id, Rational> weights;
    for (const Term& term : lotteries_[lottery]) {
      if ((term.mask & ~hits) == 0) weights[term.behaviour] = weights[term.behaviour] + term.weight;
    }
    for (const auto& [behaviour, weight] : weights) {
      if (weight != 0) support.push_back(behaviour);
    }
  }
  sort_unique(support);
  return support;
}

}  // namespace failtime::equiv

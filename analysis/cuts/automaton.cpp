#include "analysis/cuts/automaton.h"

#include <set>

#include "base/narrow.h"
#include "base/sorting.h"

namespace failtime::eval {
namespace {

/// Only whether it can fail, and when, is left of a law.
Lifetime stand_in(const Lifetime& lifetime) {
  Lifetime plain = without_own_failure(lifetime);
  if (never_fails(lifetime)) return plain;
  if (lifetime.is_house) return lifetime;
  plain.life = is_decided_at_start(lifetime) ? Law(law::Fixed{Rational(1) / 2}) : Law(law::Exponential{1});
  Lifetime waiting;
  waiting.life = lifetime.dormant.value_or(law::Exponential{lifetime.dormancy});
  plain.dormancy = never_fails(waiting) ? 0 : 1;
  return plain;
}

}  // namespace

Automaton::Automaton(const DynamicModule& module, const Budget& budget) : budget_(budget) {
  // The machine knows components by name, and some have none.
  Graph graph = module.system.blank();
  std::vector<std::string> names;
  for (const NodeId id : module.system.ids()) {
    Node node = module.system[id];
    if (node.kind == Kind::Component) {
      const Lifetime lifetime = stand_in(module.system.lifetime(id));
      node.argument = graph.intern(lifetime);
      components_.push_back(id);
      names.push_back(std::to_string(index_of(id)));
      is_coin_.push_back(is_decided_at_start(lifetime));
      is_house_.push_back(lifetime.is_house);
    }
    graph.add(node, std::to_string(index_of(id)), module.system.inputs(id));
  }
  DynamicModule plain = {{std::move(graph), module.system.top(), module.system.activation()},
                         module.outputs,
                         module.single_points,
                         module.has_spare_race};
  machine_ =
      std::make_unique<Machine>(std::move(plain), std::vector<std::string_view>(names.begin(), names.end()));
  numbers_.emplace(machine_->widths());
  situations_.push_back({machine_->start(), {}, true});
  start_ = settle(machine_->start());
}

/// State 0 is the one in which the top has failed.
std::uint32_t Automaton::number_of(Situation situation) {
  machine_->judge(situation);
  if (situation.is_over) return 0;
  const std::size_t number = numbers_->find_or_add(situation.codes) + 1;
  if (number == situations_.size()) situations_.push_back(std::move(situation));
  budget_.check();
  return narrow(number);
}

Automaton::States Automaton::settle(State state) {
  States settled;
  std::set<std::uint32_t> seen;
  for (std::vector<State> open = {std::move(state)}; !open.empty();) {
    const std::uint32_t number = number_of({std::move(open.back()), {}});
    open.pop_back();
    if (!seen.insert(number).second) continue;
    const Situation& now = situations_[number];
    const std::vector<const UnitImmediate*> pending =
        number == 0 ? std::vector<const UnitImmediate*>() : machine_->pending(now);
    std::vector<const UnitImmediate*> due = pending;
    std::erase_if(due, [&](const UnitImmediate* coin) { return !is_forced(*coin); });
    due = machine_->transitions().choices(now.state, std::move(due), pending);
    if (due.empty()) settled.push_back(number);
    for (const UnitImmediate* coin : due) {
      if (coin->probability != 0) machine_->transitions().fail(open.emplace_back(now.state), coin->victim);
      if (coin->probability != 1) Transitions::miss(open.emplace_back(now.state), coin->holder);
    }
  }
  sort_unique(settled);
  return settled;
}

const Automaton::States& Automaton::after(std::uint32_t state, Unit unit) {
  const auto [entry, is_new] = steps_.try_emplace((std::uint64_t{state} << 32U) | unit);
  if (!is_new || state == 0) return entry->second;
  const Situation& now = situations_[state];
  std::vector<const UnitImmediate*> coins = machine_->pending(now);
  std::erase_if(coins, [&](const UnitImmediate* coin) {
    return is_forced(*coin) || !machine_->is_allowed(now, *coin);
  });
  State next;
  if (std::ranges::count(coins, unit, &UnitImmediate::unit) > 0) {
    next = now.state;
    machine_->transitions().fail(next, components_[unit]);
  } else if (machine_->minds(now, unit) && machine_->attempt(now, unit, next) != 0) {
    // Time has passed, so what could have failed at once never will.
    for (const UnitImmediate* coin : coins) Transitions::miss(next, coin->holder);
  } else {
    return entry->second;
  }
  return entry->second = settle(std::move(next));
}

}  // namespace failtime::eval

#include "analysis/cuts/minimal.h"

#include <algorithm>
#include <map>
#include <ranges>

#include "analysis/cuts/zdd.h"

namespace failtime::eval {
namespace {

using bdd::Function;

/// Rauzy's method, where every variable is one bit: a minimal set either lacks the first variable, or
/// has it and holds no minimal set that lacks it.
SetFamilies::Id minimise_bits(const bdd::Diagram& diagram, Function goal, std::span<const Mover> movers,
                              bool is_monotone, SetFamilies& families, const Budget& budget) {
  const bdd::Manager& manager = diagram.manager;
  Zdd zdd(is_monotone, budget);
  std::vector<Zdd::Sets> minimal(manager.size(), Zdd::kNoSet);
  minimal[index_of(Function::True)] = Zdd::kEmptySet;
  for (const Function node : manager.nodes_of(goal)) {
    const Mover& mover = movers[diagram.variable_at[manager.level(node)]];
    const Zdd::Sets resting = minimal[index_of(manager.branch(node, mover.rest.front()))];
    const Zdd::Sets moved =
        mover.moves.empty() ? Zdd::kNoSet : minimal[index_of(manager.branch(node, !mover.rest.front()))];
    minimal[index_of(node)] = zdd.make(manager.level(node), resting, zdd.without_supersets(moved, resting));
  }
  return zdd.copy(minimal[index_of(goal)], families,
                  [&](std::uint32_t level) { return movers[diagram.variable_at[level]].moves.front().ways; });
}

/// For variables of several bits. Beside what is left of the goal, it follows where a smaller set would have
/// reached it.
class PatternMinimiser {
 public:
  PatternMinimiser(bdd::Diagram& diagram, std::span<const Mover> movers, const Budget& budget)
      : diagram_(diagram), manager_(diagram.manager), movers_(movers), budget_(budget) {}

  SetFamilies::Id run(Function goal, SetFamilies& families) && {
    const SetFamilies::Id* const root = enter(goal, Function::False);
    for (std::size_t round = 0; auto& [key, step] : steps_) {
      budget_.check_round(round++);
      expand(key, step);
    }
    for (auto& [key, step] : steps_ | std::views::reverse) {
      const std::vector<Move>& moves = movers_[diagram_.variable_at[key.level]].moves;
      step.sets = *step.next.back();
      for (std::size_t i = moves.size(); i-- > 0;)
        step.sets = families.join(moves[i].ways, *step.next[i], step.sets);
    }
    return *root;
  }

 private:
  struct Key {
    std::uint32_t level;  // The first of a variable.
    Function goal, spoiled;
    auto operator<=>(const Key&) const = default;
  };
  struct Step {
    SetFamilies::Id sets = SetFamilies::kNoSet;
    std::vector<const SetFamilies::Id*> next;  // For each move, and then for none.
  };

  const SetFamilies::Id* enter(Function goal, Function spoiled) {
    if (manager_.both(goal, negation(spoiled)) == Function::False) return &SetFamilies::kNoSet;
    const std::uint32_t level = std::min(manager_.level(goal), manager_.level(spoiled));
    if (level == bdd::Manager::kConstantLevel) return &SetFamilies::kEmptySet;
    return &steps_[{diagram_.first_level[diagram_.variable_at[level]], goal, spoiled}].sets;
  }

  void expand(const Key& key, Step& step) {
    const auto after = [&](Function f, std::span<const Pattern> patterns) {
      Function any = Function::False;
      for (const Pattern& pattern : patterns)
        any = manager_.either(any, manager_.follow(f, key.level, pattern));
      return any;
    };
    const Mover& mover = movers_[diagram_.variable_at[key.level]];
    for (const Move& move : mover.moves) {
      const Function spoiled =
          manager_.either(after(key.spoiled, move.reached), after(key.spoiled, move.sooner));
      step.next.push_back(
          enter(after(key.goal, move.reached), manager_.either(spoiled, after(key.goal, move.sooner))));
    }
    step.next.push_back(enter(after(key.goal, {&mover.rest, 1}), after(key.spoiled, {&mover.rest, 1})));
  }

  const bdd::Diagram& diagram_;
  bdd::Manager& manager_;
  std::span<const Mover> movers_;
  const Budget& budget_;
  std::map<Key, Step> steps_;
};

}  // namespace

Turning find_turning(bdd::Diagram& diagram, std::span<const Mover> movers, bool is_monotone,
                     SetFamilies& families, const Budget& budget) {
  Function at_rest = diagram.upper;
  while (!is_constant(at_rest)) {
    const std::uint32_t variable = diagram.variable_at[diagram.manager.level(at_rest)];
    at_rest = diagram.manager.follow(at_rest, diagram.first_level[variable], movers[variable].rest);
  }
  const bool rest = at_rest == Function::True;
  const Function goal = rest ? negation(diagram.upper) : diagram.upper;
  const bool has_patterns = diagram.variable_at.size() > movers.size();
  return {rest, has_patterns ? PatternMinimiser(diagram, movers, budget).run(goal, families)
                             : minimise_bits(diagram, goal, movers, is_monotone, families, budget)};
}

}  // namespace failtime::eval

#include "equiv/parting.h"

#include <algorithm>
#include <bit>
#include <set>

#include "base/sorting.h"

namespace failtime::equiv {
namespace {

using Id = Behaviours::Id;
using Exit = Behaviours::Exit;

constexpr std::size_t kMostProspects = 200'000, kMostSurveyedCoins = 12;

std::vector<Id> after_failure(const Behaviours& all, const std::vector<Id>& before, Unit unit,
                              std::uint64_t hits) {
  std::vector<Id> after;
  for (const Id id : before) {
    const std::vector<Exit>& exits = all.behaviour(id).exits;
    const auto exit = std::ranges::find(exits, unit, &Exit::unit);
    std::ranges::copy(exit == exits.end() ? std::vector{id} : all.support(exit->outcomes, hits),
                      std::back_inserter(after));
  }
  sort_unique(after);
  return after;
}

Prospect at_start(const Behaviours& all, Both<Id> starts, std::uint64_t hits) {
  Prospect prospect = {{},
                       static_cast<std::size_t>(std::popcount(hits)),
                       {all.support(starts[0], hits), all.support(starts[1], hits)}};
  for (std::size_t bit = 0; bit < all.named_coins().size(); ++bit) {
    if ((hits >> bit) % 2 == 1) prospect.failures.push_back(all.named_coins()[bit]);
  }
  return prospect;
}

}  // namespace

bool survey(const Behaviours& behaviours, Both<Id> starts, const std::vector<Cost>& costs,
            const Budget& budget, const std::function<bool(const Prospect&)>& visit) {
  const std::size_t coins = std::min(behaviours.named_coins().size(), kMostSurveyedCoins);
  std::multimap<std::size_t, std::pair<std::uint64_t, Prospect>> open;
  for (std::uint64_t hits = 0; hits >> coins == 0; ++hits) {
    Prospect prospect = at_start(behaviours, starts, hits);
    open.insert({prospect.cost, {hits, prospect}});
  }
  std::set<std::pair<std::uint64_t, Both<std::vector<Id>>>> seen;
  while (!open.empty()) {
    const auto [hits, prospect] = std::move(open.extract(open.begin()).mapped());
    if (!seen.emplace(hits, prospect.behaviours).second) continue;
    budget.check_round(seen.size());
    if (seen.size() + open.size() > kMostProspects) return false;
    if (!visit(prospect)) break;
    const auto& [one, two] = prospect.behaviours;
    if (one.size() == 1 && one == two) continue;
    for (Unit unit = 0; unit < costs.size(); ++unit) {
      if (std::ranges::count(prospect.failures, unit) > 0) continue;
      Prospect next = {
          prospect.failures,
          prospect.cost + costs[unit],
          {after_failure(behaviours, one, unit, hits), after_failure(behaviours, two, unit, hits)}};
      next.failures.push_back(unit);
      if (next.behaviours != prospect.behaviours) open.insert({next.cost, {hits, next}});
    }
  }
  return coins == behaviours.named_coins().size();
}

std::vector<Unit> find_parting(const Behaviours& behaviours, Both<Id> starts) {
  std::vector<Unit> failures;
  for (Both<Id> outcomes = starts;;) {
    const std::vector<Id> one = behaviours.support(outcomes[0], 0);
    const std::vector<Id> two = behaviours.support(outcomes[1], 0);
    if (one.size() > 1 || two.size() > 1) return failures;
    const std::vector<Exit>& exits = behaviours.behaviour(one.front()).exits;
    const std::vector<Exit>& others = behaviours.behaviour(two.front()).exits;
    const auto [exit, other] = std::ranges::mismatch(exits, others);
    if (exit == exits.end() || other == others.end() || exit->unit != other->unit) return failures;
    failures.push_back(exit->unit);
    outcomes = {exit->outcomes, other->outcomes};
  }
}

}  // namespace failtime::equiv

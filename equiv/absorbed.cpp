#include "equiv/absorbed.h"

#include <algorithm>
#include <unordered_set>

#include "equiv/decide.h"
#include "equiv/matching.h"
#include "equiv/tops.h"
#include "eval/compile/simplify.h"

namespace failtime::equiv {

std::vector<NodeId> find_absorbed(const System& system, const Budget& budget) {
  constexpr std::size_t kMostNodes = std::size_t{1} << 21U;
  // A connection is meant to leave much of its network aside, and a demand many levels.
  if (system.has(Kind::Connects) || system.has(Kind::Inspection) ||
      std::ranges::any_of(system.ids(), [&](NodeId id) { return system[id].is_level; }))
    return {};
  // What a house event switches off is meant to have no effect.
  const System matched = match(system, system, {}).systems[0];
  budget.check();
  const bool has_flags = std::ranges::any_of(system.lifetimes(), &Lifetime::is_house);
  const System switched_on =
      has_flags ? eval::prune(eval::fold_constants(matched, eval::Constants::Certainties)) : matched;
  const Pairing pairing({with_named_relays(switched_on), nothing_like(system)}, budget);
  std::unordered_set<std::string_view> idle;
  for (const NodeId id : pairing.system(0).ids()) {
    if (pairing.system(0).kind(id) == Kind::Component && pairing.group_of(0, id) == Pairing::kNoGroup)
      idle.insert(pairing.system(0).name(id));
  }
  try {
    Tops tops(pairing, Tops::Rows(pairing.groups().size()), budget, kMostNodes);
    for (const std::string_view name : tops.components_in(tops.top(0))) idle.erase(name);
  } catch (const EngineError&) {
    budget.check();  // The user's own limits still count.
    return {};
  }
  std::vector<NodeId> absorbed;
  std::ranges::copy_if(system.ids(), std::back_inserter(absorbed), [&](NodeId id) {
    return system.kind(id) == Kind::Component && idle.contains(system.name(id)) &&
           !system.lifetime(id).is_house;
  });
  return absorbed;
}

}  // namespace failtime::equiv

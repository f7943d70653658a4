#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "equiv/behaviour.h"
#include "equiv/product_search.h"

namespace failtime::equiv {

/// A history, and what it may lead to in each system.
struct Prospect {
  std::vector<Unit> failures;
  std::size_t cost;
  Both<std::vector<Behaviours::Id>> behaviours;
};

/// Shows histories to `visit`, the cheapest first, until it returns false. Of those that can lead to the
/// same behaviours it shows one. Returns false if there were too many to show all.
bool survey(const Behaviours& behaviours, Both<Behaviours::Id> starts, const std::vector<Cost>& costs,
            const Budget& budget, const std::function<bool(const Prospect&)>& visit);

/// For starts that differ: the failures up to the first instant that leaves different outcomes open.
[[nodiscard]] std::vector<Unit> find_parting(const Behaviours& behaviours, Both<Behaviours::Id> starts);

}  // namespace failtime::equiv

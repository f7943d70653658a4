#pragma once

#include <map>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "core/system/graph.h"

namespace failtime {

/// A level of a component. Without a probability it is its only one, which it has until it fails.
struct Level {
  Rational value;
  std::optional<Rational> probability;
};

/// How the level of performance of a system follows from those of its parts.
struct Performance {
  enum class Rule : std::uint8_t {
    Given,   ///< By its levels.
    Switch,  ///< Its one level while the element works, and then 0. Without a level it sets no limit.
    Least,
    Most,
    Sum
  };
  struct Item {
    Rule rule;
    NodeId element;
    std::vector<Level> levels{};
    std::vector<std::uint32_t> inputs{};
  };
  std::vector<Item> items;  ///< Each after its inputs, and the top last. None if the top has no levels.
};

[[nodiscard]] inline Performance renamed(Performance performance, const NodeMap<NodeId>& names) {
  for (Performance::Item& item : performance.items) item.element = names[item.element];
  return performance;
}

/// Writes levels, sums and demands with `and` and `or`, so that an element is failed at level 0.
/// `order` has the nodes after their inputs. Returns the performance of the top, or of what it demands of.
[[nodiscard]] Performance split_levels(Graph& graph, std::span<const NodeId> order, NodeId top,
                                       const std::map<NodeId, std::vector<Level>>& levels,
                                       Diagnostics& diagnostics, const Budget& budget);

}  // namespace failtime

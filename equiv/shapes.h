#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "core/system/system.h"
#include "equiv/verdict.h"

namespace failtime::equiv {

/// Numbers that two systems share wherever they are built alike.
struct Shapes {
  static constexpr std::uint32_t kNever = 0, kNoFact = UINT32_MAX;

  /// Equal for the same kind of element over inputs of equal shapes, for components of one name, and
  /// for static inputs of dynamic elements that are the same Boolean function.
  NodeMap<std::uint32_t> shape;
  /// For an element whose behaviour its shape leaves open, or that acts on others: the shape with all
  /// the rest, such as its pace and whom it wakes. Parts with the same facts behave alike.
  NodeMap<std::uint32_t> fact;
};

/// Every component must have a name.
[[nodiscard]] Both<Shapes> find_shapes(const System& first, const System& second, const Budget& budget);

/// The facts of some nodes, sorted.
template <class Nodes>
[[nodiscard]] std::vector<std::uint32_t> facts_of(const Shapes& shapes, const Nodes& nodes) {
  std::vector<std::uint32_t> facts;
  for (const NodeId id : nodes) {
    if (shapes.fact[id] != Shapes::kNoFact) facts.push_back(shapes.fact[id]);
  }
  std::ranges::sort(facts);
  return facts;
}

}  // namespace failtime::equiv

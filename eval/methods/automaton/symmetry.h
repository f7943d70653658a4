#pragma once

#include <cstdint>
#include <vector>

#include "base/budget.h"
#include "core/system/disjoint_sets.h"
#include "eval/methods/automaton/dont_care.h"
#include "eval/methods/automaton/dynamic_module.h"

namespace failtime::eval {

/// Renamings of a dynamic module's nodes that leave all of it as it is: gates, laws, dependencies,
/// restrictions, activation and outputs. Each is checked in full, so a poor search loses only speed.
class Symmetry {
 public:
  Symmetry() = default;
  Symmetry(const DynamicModule& module, const Budget& budget);

  /// Replaces the codes by a mirror image, one that most of their mirror images also lead to.
  void normalize(Codes& codes);
  /// Goes on from a normal form to a lower one, if a detour leads there. Costs many times as much.
  bool improve(Codes& codes);
  /// For each node, a node at or below it that plays the same part in the state of these codes.
  void find_twins(const Codes& codes, std::vector<std::uint32_t>& twins) const;

  /// Joins the nodes that some renaming exchanges.
  [[nodiscard]] DisjointSets orbits(std::size_t nodes) const;

  /// The nodes that move, in rising order, each with its image.
  using Renaming = std::vector<std::pair<std::uint32_t, std::uint32_t>>;

 private:
  void apply(const Renaming& renaming, Codes& codes);
  /// Applies renamings, but not `barred`, for as long as one makes the codes smaller.
  void descend(Codes& codes, const Renaming* barred);

  std::vector<Renaming> renamings_;
  Codes moved_, trial_;
};

}  // namespace failtime::eval

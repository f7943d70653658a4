#pragma once

#include <cstdint>
#include <vector>

#include "eval/compile/dynamic_modules.h"

namespace failtime::eval {

/// The static gates of a decomposition, with each dynamic module as one leaf below its outputs. A module is a
/// node that shares nothing below it with the rest; one depth-first walk finds all (Dutuit and Rauzy).
class ModuleTree {
 public:
  explicit ModuleTree(const Decomposition& split);

  [[nodiscard]] bool is_module(NodeId id) const { return is_module_[index_of(id)]; }
  /// Whether it is a module that a single gate lists, once.
  [[nodiscard]] bool is_private(NodeId id) const { return is_module(id) && visits_[index_of(id)].count == 1; }
  /// The smallest module that holds all outputs of a dynamic module.
  [[nodiscard]] NodeId module_around(std::uint32_t module) const;
  /// The smallest module that holds an element and every gate that lists it.
  [[nodiscard]] NodeId module_above(NodeId id) const { return enclosing(visits_[index_of(id)]); }

 private:
  struct Visits {
    std::uint32_t count = 0, entered = 0, left = 0, last = 0;
  };
  void walk();
  [[nodiscard]] NodeId enclosing(const Visits& inner) const;

  const Decomposition& split_;
  std::vector<Visits> visits_;  // The nodes, and then the dynamic modules.
  std::vector<bool> is_module_;
};

/// Like `decompose`, but the dynamic modules are widened to the modules around them, and so have one output.
[[nodiscard]] Decomposition decompose_into_modules(System system);

}  // namespace failtime::eval

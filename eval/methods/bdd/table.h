#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "eval/methods/bdd/manager.h"

namespace failtime::bdd {

/// A function that never falls when an input rises, as a diagram that tests every input and is not yet
/// reduced.
struct Table {
  static constexpr std::uint32_t kFalse = 0, kTrue = 1, kFirstNode = 2;
  /// For a false input and a true one: a constant, or else a node of the next layer.
  using Node = std::array<std::uint32_t, 2>;

  std::uint32_t root = kFalse;
  std::vector<std::vector<Node>> layers;  ///< One for each input.
};

/// The table's function of these inputs. It is quick if they are variables at rising levels.
[[nodiscard]] Function compose(Manager& manager, const Table& table, std::span<const Function> inputs);

}  // namespace failtime::bdd

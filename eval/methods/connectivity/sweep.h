#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "core/system/network.h"

namespace failtime::eval {

/// A walk over a network that keeps few vertices open at a time: its frontier. Each has a slot while it is
/// open.
struct Sweep {
  struct Step {
    enum class Form : std::uint8_t { Enter, Link, Leave };
    Form form;
    bool is_two_way;
    std::uint8_t slot, other;  ///< A link leads from the first to the second.
    std::uint32_t vertex;      ///< That enters.
    std::uint32_t input;
    std::uint8_t width;  ///< How many vertices are open before it.
  };
  std::vector<Step> steps;
  std::size_t width = 0;
};

constexpr std::size_t kWidestSweep = 32;

/// The narrowest of several walks. Empty if all are wider than `kWidestSweep`.
[[nodiscard]] std::optional<Sweep> plan_sweep(const Connection& connection, const Budget& budget);

}  // namespace failtime::eval

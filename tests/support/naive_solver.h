#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "support/tree.h"

namespace failtime::test {

/// Each result for the worst order of dependencies, and for the best.
struct NaiveResult {
  std::array<double, 2> at_start, at_time, in_the_end, mttf;
};

/// Solves a tree from its full state space, with the rules of the Galileo format applied word for
/// word and no reduction. Empty if it has more than `most_states`.
std::optional<NaiveResult> solve_naively(const Tree& tree, double time, std::size_t most_states);

}  // namespace failtime::test

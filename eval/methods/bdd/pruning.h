#pragma once

#include <span>

#include "eval/methods/bdd/manager.h"

namespace failtime::bdd {

/// `chances` has the probability that each level is true.
[[nodiscard]] double probability_of(const Manager& manager, Function f, std::span<const double> chances);

/// The probability that each level is true, given that `f` is.
[[nodiscard]] std::vector<double> chances_given(const Manager& manager, Function f,
                                                std::span<const double> chances);

/// A function that implies `f`, with at most about so many nodes: those that add least to its probability
/// become false.
[[nodiscard]] Function pruned(Manager& manager, Function f, std::size_t most_nodes,
                              std::span<const double> chances);

}  // namespace failtime::bdd

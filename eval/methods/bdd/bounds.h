#pragma once

#include "eval/methods/bdd/builder.h"

namespace failtime::bdd {

/// Two functions that enclose the circuit's, closely where the variables have about these probabilities.
[[nodiscard]] std::unique_ptr<Diagram> build_bounds(const Circuit& circuit,
                                                    std::span<const double> probabilities,
                                                    std::size_t most_steps, const Budget& budget);

}  // namespace failtime::bdd

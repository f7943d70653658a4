#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "eval/methods/bdd/circuit.h"

namespace failtime::bdd {

/// The variables of a circuit, from the first to be tested to the last.
using Order = std::vector<std::uint32_t>;

/// No one rule suits all trees. The first three are depth-first walks, named for the inputs that they prefer.
enum class Rule : std::uint8_t { SmallFirst, DeepFirst, SharedFirst, Weight, Gathered };

/// In the order in which they are tried.
inline constexpr std::array kRules = {Rule::SmallFirst, Rule::Weight, Rule::DeepFirst, Rule::SharedFirst,
                                      Rule::Gathered};

[[nodiscard]] Order find_order(const Circuit& circuit, Rule rule);

}  // namespace failtime::bdd

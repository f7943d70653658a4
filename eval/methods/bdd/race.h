#pragma once

#include "eval/methods/bdd/builder.h"

namespace failtime::bdd {

struct Allowance {
  std::size_t steps;                 ///< For all orders together.
  bool yields_to_time_limit = true;  ///< Most of the time that the user has allowed replaces the steps.
};

/// Tries several orders in turns, with more and more steps, and returns the first that is done. Null if none
/// is within the allowance and the memory. The orders are those of `guide`, if it is given. The outcome does
/// not depend on the threads.
[[nodiscard]] std::unique_ptr<Diagram> build_exactly(const Circuit& circuit, Allowance allowance,
                                                     const Budget& budget, const Circuit* guide = nullptr);

}  // namespace failtime::bdd

#pragma once

#include <span>
#include <vector>

#include "analysis/importance/estimate.h"
#include "eval/methods/bdd/builder.h"

namespace failtime::eval {

/// A function's chance when one input is held failed, and when it is held working.
struct Influence {
  Probability<ExtendedDouble> if_failed, if_working;
  Estimate slope;  ///< The difference of the two.
};

struct Influences {
  Probability<ExtendedDouble> chance;
  std::vector<Influence> of_variables;
};

/// One pass up the diagram and one down. Each variable is one bit, with these chances.
[[nodiscard]] Influences find_influences(const bdd::Circuit& circuit, const bdd::Diagram& diagram,
                                         std::span<const Probability<ExtendedDouble>> chances,
                                         const Budget& budget);

}  // namespace failtime::eval

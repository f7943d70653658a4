#pragma once

#include <optional>
#include <vector>

#include "eval/methods/ctmc/generator.h"

namespace failtime::eval {

/// What becomes of a process in the end.
template <class Real>
struct LongRun {
  Tally<Real> share;  ///< Of each unit of time.
  Real time_up;       ///< In all; infinite unless it ends up down for good.
};

/// A step from one state: where it leads, and what is gathered on the way.
template <class Real>
struct Passage {
  std::vector<Weighted<Real>> moves;
  Tally<Real> gathered;
};

/// Takes out one state after the other and passes on its moves, with no subtraction (Grassmann, Taksar and
/// Heyman). The last passage leads from the start. Empty if too many new moves arise.
template <class Real>
[[nodiscard]] std::optional<LongRun<Real>> eliminate(std::vector<Passage<Real>> passages,
                                                     const Budget& budget);

}  // namespace failtime::eval

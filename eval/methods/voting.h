#pragma once

#include <cstdint>
#include <span>

#include "base/budget.h"
#include "numeric/real.h"

namespace failtime::eval {

/// So many independent elements with the same chance.
template <class Real>
struct Alike {
  Probability<Real> chance;
  std::uint32_t count;
};

/// The chance that at least `needed` of the elements have failed.
template <class Real>
[[nodiscard]] Probability<Real> at_least(std::size_t needed, std::span<Alike<Real>> groups,
                                         const Budget& budget);

}  // namespace failtime::eval

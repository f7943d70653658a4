#pragma once

#include <span>
#include <vector>

#include "eval/simulation/clocks.h"

namespace failtime::eval::sim {

[[nodiscard]] double logit_of(double place);
[[nodiscard]] double place_of(double logit);
/// The logarithm of the standard logistic density, which the logit of an even place has.
[[nodiscard]] double log_logistic(double logit);

/// A way to time some clocks around a design point, the likeliest way for them to fail the top. The logit of
/// each one's place has a logistic law, which reaches places of 1e-100 as easily as 0.1.
struct Focus {
  struct Aim {
    std::uint32_t clock;
    double centre, scale;
  };

  /// Moves evenly drawn places.
  void move(std::span<Life> lives) const;
  /// The density of the places over the even one.
  [[nodiscard]] double ratio(std::span<const Life> lives) const;
  /// Null if the clock keeps its even place.
  [[nodiscard]] const Aim* aim_of(std::uint32_t clock) const;

  std::vector<Aim> aims;  ///< Sorted by clock.
};

}  // namespace failtime::eval::sim

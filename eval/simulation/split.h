#pragma once

#include <vector>

#include "eval/simulation/window.h"

namespace failtime::eval::sim {

/// A way to time the clocks of the dynamic modules around a stretch of ages: each has a fair chance to run
/// out before its end, and to last until its start, however unlikely that is. So a slow component is seen to
/// fail before a quick one.
class Split {
 public:
  /// The places in the window of each clock, at the two ends of the stretch.
  Split(const std::vector<double>& starts, const std::vector<double>& ends);

  /// Moves evenly drawn places.
  void move(std::span<Life> lives) const;
  /// The density of the places over the even one.
  [[nodiscard]] double ratio(std::span<const Life> lives) const;

 private:
  struct Stretch {
    double start = 0, end = 1;

    [[nodiscard]] bool is_whole() const { return start == 0 && end == 1; }
    [[nodiscard]] double chance_of_early(double least) const;
  };

  [[nodiscard]] double least_chance(std::span<const Life> lives) const;

  std::vector<Stretch> stretches_;  // For each clock.
};

/// They span the lives that are over well before the end of the window, since a race against such a life can
/// be too rare for the other timings to find.
[[nodiscard]] std::vector<Split> find_splits(const Window& window);

}  // namespace failtime::eval::sim

#pragma once

#include <span>
#include <vector>

#include "eval/simulation/layout.h"
#include "eval/simulation/random.h"

namespace failtime::eval::sim {

/// Picks each clock with a chance of its own, at a cost that follows the number picked.
class Picker {
 public:
  explicit Picker(std::vector<double> chances);

  [[nodiscard]] const std::vector<double>& chances() const { return chances_; }
  /// The age of each life is where it lies within its chance, between 0 and 1.
  void pick(Random& random, std::vector<Life>& lives) const;

 private:
  std::vector<double> chances_,
      hazards_;  // The second are sums up to each clock, and empty if most are picked.
  double none_ = 0;
};

/// The times of one run, and what can happen by the last of them.
struct Window {
  /// The times are sorted. Without an end it takes in every life.
  Window(const Layout& sampled, std::vector<Time> asked, bool has_end);

  /// Turns what a `Picker` gave into ages.
  void add_ages(std::span<Life> lives) const {
    for (Life& life : lives) life.age = layout.age_of(life.clock, life.age * natural.chances()[life.clock]);
  }

  const Layout& layout;
  std::vector<Time> times;
  std::vector<double> moments;
  double horizon;
  std::vector<std::vector<double>> chances;  ///< For each time, of the clocks without an age.
  Picker natural;
};

}  // namespace failtime::eval::sim

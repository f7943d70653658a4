#pragma once

#include <string>
#include <vector>

#include "support/tree.h"

// Trees with repair, and a solver for them that keeps every state and shares no code with the product.

namespace failtime::test {

struct RepairTree {
  struct Element {
    std::string gate;  ///< Empty for an event; else "vot", "pand" or "wsp".
    std::vector<std::size_t> inputs{};
    std::size_t needed = 1;
    int phases = 1, interval = 0;
    double rate = 1, repair = 0, dormancy = 1;
  };
  struct Inspection {
    int phases;  ///< None for a fixed period.
    double value;
    std::vector<std::size_t> listed;
  };
  std::vector<Element> elements;  ///< Each after its inputs, and the top last.
  std::vector<Inspection> inspections;

  [[nodiscard]] std::string as_galileo() const;
};

[[nodiscard]] RepairTree random_repair_tree(Dice& dice);

struct RepairResults {
  double unreliability, unavailability;  ///< At the time.
  /// In the long run. The MTTF is negative if survival has not died out.
  double mttf, long_unavailability, frequency;
  bool has_settled;
};

/// Periods must be 1 or 2, and the time a multiple of a quarter.
[[nodiscard]] RepairResults solve_naively(const RepairTree& tree, double time);

}  // namespace failtime::test

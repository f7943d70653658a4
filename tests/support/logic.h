#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "support/tree.h"

namespace failtime::test {

/// A static tree that may have negation. The events come first, and the last gate is the top.
struct Logic {
  struct Gate {
    std::string word;  ///< As in Open-PSA.
    std::vector<std::size_t> inputs;
    std::size_t needed;
  };
  std::vector<double> probabilities;
  std::vector<Gate> gates;

  /// There is a bit for each event.
  [[nodiscard]] bool fails(std::uint64_t failed) const;
  [[nodiscard]] double unreliability() const;
  [[nodiscard]] std::string as_dft() const;
  [[nodiscard]] std::string as_xml() const;
};

Logic random_logic(Dice& dice, std::size_t events, std::size_t gates, bool negates);

}  // namespace failtime::test

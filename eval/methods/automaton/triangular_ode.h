#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "numeric/real.h"

namespace failtime::eval {

/// A triangular system of differential equations with positive terms: each row draws on earlier rows
/// only. A chain's state probabilities obey one forwards, and its best and worst outcomes one backwards.
template <class Real>
struct TriangularOde {
  enum class Rule : std::uint8_t {
    Decay,     ///< x' = -rate x + the sum of the terms.
    Sum,       ///< x is the sum of the terms.
    Largest,   ///< x is the largest of the terms' rows.
    Smallest,  ///< x is the smallest of them.
  };
  static constexpr std::uint32_t kUnobserved = UINT32_MAX;

  struct Term {
    std::uint32_t row;
    Real weight;
  };

  struct Row {
    Rule rule;
    std::uint32_t observer;  ///< The result that this row adds to.
    std::uint32_t first_term, term_count;
    Real rate, initial;
  };

  [[nodiscard]] std::span<const Term> terms_of(const Row& row) const {
    return std::span(terms).subspan(row.first_term, row.term_count);
  }

  std::vector<Row> rows;  ///< None is zero for all time.
  std::vector<Term> terms;
  std::size_t observers = 0;
};

}  // namespace failtime::eval

#pragma once

#include <span>
#include <vector>

#include "base/budget.h"
#include "eval/methods/automaton/triangular_ode.h"

namespace failtime::eval {

/// Solves a cascade from time 0 as a Poisson mixture of discrete steps. All its terms are positive,
/// so every result keeps its relative accuracy; its cost grows with the fastest rate times the time.
template <class Real>
class Uniformization {
 public:
  Uniformization(const TriangularOde<Real>& ode, int digits, const Budget& budget);

  /// The time up to which this method is the better one; infinite if nothing ever changes.
  [[nodiscard]] const Real& reach() const { return reach_; }
  void observe(const Real& time, std::span<Real> results);
  /// The value of every row at the end of the reach.
  [[nodiscard]] std::vector<Real> rows_at_reach();

 private:
  [[nodiscard]] std::size_t steps_for(const Real& mean) const;
  void restart();
  void advance();
  void settle_instant_rows();

  const TriangularOde<Real>& ode_;
  const Budget& budget_;
  double log_tolerance_;
  std::size_t depth_ = 0;
  Real fastest_ = 0, reach_;
  std::vector<Real> stay_, current_;
  std::vector<std::vector<Real>> observed_;  // For each observer and step k, its value over k!.
  Real inverse_factorial_ = 1;
  std::size_t step_ = 0;
};

}  // namespace failtime::eval

#pragma once

#include <vector>

#include "base/budget.h"
#include "base/limits.h"
#include "numeric/real.h"

namespace failtime::eval {

/// The powers 1, 2, 4 and so on of a matrix of chances, which reach any time at a cost of its logarithm.
template <class Real>
class MatrixSquaring {
 public:
  using Vector = std::vector<Real>;
  using Matrix = std::vector<Vector>;

  MatrixSquaring(Matrix first, const Budget& budget) : budget_(budget) { rungs_.push_back(std::move(first)); }

  /// Takes the whole steps of `steps`, and returns the fraction that is left.
  Real climb(Vector& chances, Real steps) {
    std::size_t rung = 0;
    Real height = 1;
    for (; height * 2 <= steps; height *= 2) ++rung;
    while (rungs_.size() <= rung) square();
    for (++rung; rung-- > 0; height /= 2) {
      if (steps < height) continue;
      steps -= height;
      chances = times(chances, rungs_[rung]);
    }
    return steps;
  }

  /// The result is made to add up to 1, since each squaring would double what is amiss.
  static Vector times(const Vector& chances, const Matrix& matrix) {
    Vector product(chances.size());
    for (std::size_t from = 0; from < chances.size(); ++from) {
      if (chances[from].is_zero()) continue;
      for (std::size_t to = 0; to < product.size(); ++to) product[to] += chances[from] * matrix[from][to];
    }
    Real total = 0;
    for (const Real& chance : product) total += chance;
    for (Real& chance : product) chance /= total;
    return product;
  }

 private:
  void square() {
    Matrix next;
    for (const Vector& row : rungs_.back()) {
      if (row.size() > 8) budget_.check();
      next.push_back(times(row, rungs_.back()));
    }
    rungs_.push_back(std::move(next));
  }

  const Budget& budget_;
  std::vector<Matrix> rungs_;
};

}  // namespace failtime::eval

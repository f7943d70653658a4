#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "numeric/gauss_rule.h"
#include "numeric/real.h"

namespace failtime::eval {

/// A costly law, interpolated where it is asked for. Without it, each further spare would multiply
/// the cost of the integrals; with it, the costs add.
///
/// The interpolant is of the log-odds of failure over the logarithm of time, so both probabilities
/// keep a relative accuracy.
template <class Real>
class Tabulation {
 public:
  /// Where a probability is below `floor`, it is given as 0.
  Tabulation(std::function<Probability<Real>(const Real&)> law, const std::vector<Real>& landmarks,
             Real typical, Real tolerance, const Accuracy<Real>& accuracy);

  [[nodiscard]] Probability<Real> at(const Real& time);
  /// Whether a probability has been dropped for being below the floor.
  [[nodiscard]] bool has_dropped() const { return has_dropped_; }

 private:
  /// A stretch of the logarithm of time. It is constant, a series, split in two, or left to the law itself.
  struct Piece {
    Real from, to;
    bool examined = false;
    std::optional<Probability<Real>> constant{};
    std::vector<Scalar<Real>> series{};
    Real middle{};
    std::unique_ptr<Piece> left{}, right{};
  };

  const Probability<Real>& sample(const Real& x);
  void examine(Piece& piece);
  [[nodiscard]] bool fit(Piece& piece);
  [[nodiscard]] std::optional<Real> split_point(const Piece& piece) const;

  std::function<Probability<Real>(const Real&)> law_;
  std::vector<Real> landmarks_;
  Real typical_, tolerance_, floor_;
  const GaussRule<Scalar<Real>>& rule_;
  std::map<Real, Probability<Real>> ends_;
  Piece root_;
  bool has_dropped_ = false;
};

}  // namespace failtime::eval

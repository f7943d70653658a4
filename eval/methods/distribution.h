#pragma once

#include <optional>
#include <vector>

#include "base/budget.h"
#include "core/system/lifetime.h"
#include "numeric/real.h"

namespace failtime::eval {

template <class Real>
class ProcessSolver;

/// A lifetime law with its parameters in one number type.
template <class Real>
class Distribution {
 public:
  Distribution(const Law& law, const Budget& budget);

  /// `age` may be infinite.
  [[nodiscard]] Probability<Real> at(const Real& age) const;
  /// Ages at which the law has a kink or a steep rise; integration starts a new panel at each.
  [[nodiscard]] const std::vector<Real>& landmarks() const { return landmarks_; }
  /// An age past which what is left of the law adds less than e^-`depth` of its mean. Zero if it is constant.
  [[nodiscard]] Real horizon(double depth) const;
  /// The order of magnitude of a lifetime. Zero if the law is constant.
  [[nodiscard]] Real typical() const;
  /// Null unless the law is a process.
  [[nodiscard]] ProcessSolver<Real>* process() const { return process_.get(); }

 private:
  [[nodiscard]] Probability<Real> interpolate(const Real& age) const;

  enum class Form : std::uint8_t { Table, Exponential, Gamma, Weibull, LogNormal, Formula };
  Form form_ = Form::Table;
  Real shape_ = 1, rate_ = 0;  // For a log-normal law, 1 / stddev and e^-mean.
  Real shift_ = 0;
  law::Formula formula_;
  std::shared_ptr<ProcessSolver<Real>> process_;
  std::vector<Real> landmarks_;
  std::vector<Probability<Real>> rows_;  // Of a table, one for each landmark.
};

/// A component's whole behaviour in one number type.
template <class Real>
class Ageing {
 public:
  Ageing(const Lifetime& lifetime, const Budget& budget);

  /// After it has waited dormant for one time and then worked for another.
  [[nodiscard]] Probability<Real> at(const Real& waited, const Real& worked) const;
  [[nodiscard]] const Distribution<Real>& life() const { return life_; }
  [[nodiscard]] const std::optional<Distribution<Real>>& wait() const { return wait_; }
  [[nodiscard]] const Real& dormancy() const { return dormancy_; }

 private:
  Distribution<Real> life_;
  std::optional<Distribution<Real>> wait_;
  Real dormancy_;
  Probability<Real> share_;
};

/// How much a law magnifies the rounding of a time near `time`: 1 for an exponential law.
[[nodiscard]] double sensitivity(const Law& law, const std::optional<Rational>& time);

}  // namespace failtime::eval

#include "eval/methods/distribution.h"

#include <gsl/gsl_sf_erf.h>

#include "core/system/unavailability.h"
#include "eval/methods/ctmc/solver.h"
#include "numeric/decimal.h"

namespace failtime::eval {
namespace {

ExtendedDouble complementary_error(const ExtendedDouble& x) {
  const auto value = static_cast<double>(x);
  if (value < 25) return std::erfc(value);
  return value < 1e20 ? ExtendedDouble::from_log(gsl_sf_log_erfc(value)) : exp(-x * x);
}
BigFloat complementary_error(const BigFloat& x) { return erfc(x); }

/// x^a e^-x / Gamma(a + 1). The terms of its logarithm are large and nearly cancel.
ExtendedDouble poisson_term(const ExtendedDouble& a, const ExtendedDouble& x) {
  const long double shape = static_cast<double>(a);
  if (x > 1e100) return exp(-x);
  int sign = 0;
  return ExtendedDouble::from_log(shape * x.long_log() - static_cast<double>(x) -
                                  lgammal_r(shape + 1, &sign));
}
BigFloat poisson_term(const BigFloat& a, const BigFloat& x) { return exp(a * log(x) - x - lgamma(a + 1)); }

/// The regularised incomplete gamma functions: by the series below the mean, and by Legendre's
/// continued fraction above it. Those of GSL and Boost underflow or are tied to one number type.
template <class Real>
Probability<Real> incomplete_gamma(const Real& a, const Real& x) {
  const Real leading = poisson_term(a, x);
  if (x < a + (std::is_same_v<Real, ExtendedDouble> ? 1 : 4)) {
    Real term = 1;
    Real sum = 1;
    for (int k = 1; term > sum * Real::epsilon() / 64; ++k) sum += term *= x / (a + k);
    return {leading * sum, 1 - leading * sum};
  }
  Real ahead = x + 1 - a;
  Real behind = 0;
  Real fraction = ahead;
  Real change = 2;
  for (int k = 1; abs(change - 1) > Real::epsilon() * 2; ++k) {
    const Real above = k * (a - k);
    const Real below = x + (2 * k + 1) - a;
    behind = 1 / (below + above * behind);
    ahead = below + above / ahead;
    fraction *= change = ahead * behind;
  }
  const Real working = leading * a / fraction;
  return {1 - working, working};
}

template <class Real>
Probability<Real> normal_at(const Real& z) {
  static const Real root_half = sqrt(Real(0.5));
  const Real tail = complementary_error(abs(z) * root_half) / 2;
  return z < 0 ? Probability<Real>{tail, 1 - tail} : Probability<Real>{1 - tail, tail};
}

template <class Real>
Probability<Real> exact_chance(const Rational& failed) {
  return {static_cast<Real>(failed), static_cast<Real>(1 - failed)};
}

}  // namespace

template <class Real>
Distribution<Real>::Distribution(const Law& law, const Budget& budget) {
  const auto set = [this](Form form, const Rational& shape, const Rational& rate) {
    form_ = form;
    shape_ = static_cast<Real>(shape);
    rate_ = static_cast<Real>(rate);
  };
  const auto add_row = [this](const Rational& time, const Rational& failed) {
    landmarks_.push_back(static_cast<Real>(time));
    rows_.push_back(exact_chance<Real>(failed));
  };
  std::visit(
      Overloaded{
          [&](const law::Fixed& l) { add_row(0, l.probability); },
          [&](const law::Exponential& l) { l.rate == 0 ? add_row(0, 0) : set(Form::Exponential, 1, l.rate); },
          [&](const law::Gamma& l) { set(Form::Gamma, l.shape, l.rate); },
          [&](const law::Weibull& l) { set(Form::Weibull, l.shape, 1 / l.scale); },
          [&](const law::LogNormal& l) { set(Form::LogNormal, 1 / l.stddev, exp(-l.mean)); },
          [&](const law::Formula& l) {
            set(Form::Formula, 1, 1);
            formula_ = l;
          },
          [&](const law::Markov& l) { process_ = std::make_shared<ProcessSolver<Real>>(l.process, budget); },
          [&](const law::Shifted& l) {
            *this = Distribution(unshifted(l), budget);
            shift_ = static_cast<Real>(l.shift);
            landmarks_ = {shift_};
          },
          [&](const law::Opaque&) {  // Its values are supplied; these only give it a time scale.
            add_row(0, Rational(1) / 2);
            add_row(1, 1);
          },
          [&](const law::Table& l) {
            for (const auto& [time, failed] : l.rows) add_row(time, failed);
          }},
      law);
  if (shape_ > (form_ == Form::Gamma ? 64 : 8) || !shift_.is_zero()) landmarks_.push_back(typical());
}

template <class Real>
Probability<Real> Distribution<Real>::at(const Real& age) const {
  if (process_) return process_->at(age);
  if (form_ == Form::Table) return interpolate(age);
  if (form_ == Form::Formula) {
    const auto [failed, working] = unavailability_at(formula_, as_asked(age));
    return {static_cast<Real>(failed), static_cast<Real>(working)};
  }
  if (age <= shift_) return {0, 1};
  if (!age.is_finite()) return {1, 0};
  const Real scaled = (shift_.is_zero() ? age : age - shift_) * rate_;
  switch (form_) {
    case Form::Exponential:
      return from_log_working(-scaled);
    case Form::Gamma:
      return incomplete_gamma(shape_, scaled);
    case Form::Weibull:
      return from_log_working(-exp(shape_ * log(scaled)));
    case Form::LogNormal:
      return normal_at(shape_ * log(scaled));
    case Form::Table:
    case Form::Formula:
      break;
  }
  throw std::logic_error("a law without a scale was scaled");
}

template <class Real>
Probability<Real> Distribution<Real>::interpolate(const Real& age) const {
  const auto next = static_cast<std::size_t>(std::upper_bound(landmarks_.begin(), landmarks_.end(), age) -
                                             landmarks_.begin());
  if (next == rows_.size()) return rows_.back();
  const Real width = landmarks_[next] - landmarks_[next - 1];
  const Real past = (age - landmarks_[next - 1]) / width;
  const Real ahead = (landmarks_[next] - age) / width;
  return {rows_[next - 1].failed * ahead + rows_[next].failed * past,
          rows_[next - 1].working * ahead + rows_[next].working * past};
}

template <class Real>
Real Distribution<Real>::typical() const {
  if (process_) return process_->typical();
  if (form_ == Form::Table) return landmarks_.back();
  return shift_ + (form_ == Form::Gamma ? shape_ : Real(1)) / rate_;
}

template <class Real>
Real Distribution<Real>::horizon(double depth) const {
  if (process_) return process_->horizon(depth);
  switch (form_) {
    case Form::Table:
      return landmarks_.back();
    case Form::Weibull:
      return shift_ + exp(log(2 * depth + 8 / shape_) / shape_) / rate_;
    case Form::LogNormal:
      return shift_ + exp((1 / shape_ + std::sqrt(2 * depth)) / shape_) / rate_;
    case Form::Exponential:
    case Form::Gamma:
    case Form::Formula:
      break;
  }
  return shift_ + (4 * shape_ + 2 * depth) / rate_;
}

template <class Real>
Ageing<Real>::Ageing(const Lifetime& lifetime, const Budget& budget)
    : life_(lifetime.life, budget),
      dormancy_(static_cast<Real>(lifetime.dormancy)),
      share_(exact_chance<Real>(lifetime.share)) {
  if (lifetime.dormant) wait_.emplace(*lifetime.dormant, budget);
}

template <class Real>
Probability<Real> Ageing<Real>::at(const Real& waited, const Real& worked) const {
  const bool ages_in_wait = !wait_ && !waited.is_zero() && !dormancy_.is_zero();
  Probability<Real> chance = life_.at(ages_in_wait ? dormancy_ * waited + worked : worked);
  if (wait_ && !waited.is_zero()) {
    const Probability<Real> first = wait_->at(waited);
    chance = {first.failed + first.working * chance.failed, first.working * chance.working};
  }
  if (share_.working.is_zero()) return chance;
  return {share_.failed * chance.failed, share_.working + share_.failed * chance.working};
}

double sensitivity(const Law& law, const std::optional<Rational>& time) {
  // The age is a difference, which loses the digits that the time and the shift have in common.
  const auto of_shifted = [&](const law::Shifted& l) {
    const Law base = unshifted(l);
    const ExtendedDouble scale = Distribution<ExtendedDouble>(base, Budget()).typical();
    double worst = 1 + static_cast<double>(static_cast<ExtendedDouble>(l.shift) / scale);
    if (time && *time != l.shift)
      worst = std::max(worst, std::fabs(static_cast<double>(*time / (*time - l.shift))));
    return worst * sensitivity(base, std::nullopt);
  };
  return std::visit(Overloaded{of_shifted, [](const law::Markov& l) { return roundings_of(*l.process); },
                               [&](const auto& l) { return l.sensitivity(time); }},
                    law);
}

template class Distribution<ExtendedDouble>;
template class Distribution<BigFloat>;
template class Ageing<ExtendedDouble>;
template class Ageing<BigFloat>;

}  // namespace failtime::eval

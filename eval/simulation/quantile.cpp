#include "eval/simulation/quantile.h"

#include <gsl/gsl_cdf.h>

#include <algorithm>

#include "eval/methods/distribution.h"

namespace failtime::eval::sim {
namespace {

/// Past this cumulative hazard, a double cannot tell the chance of failure from 1.
constexpr double kLastHazard = 35;

}  // namespace

double Quantile::after_shift(double chance) const {
  if (chance <= at_once_) return 0;
  if (chance >= ever_) return HUGE_VAL;
  if (form_ == Form::LogNormal) return scale_ * std::exp(power_ * gsl_cdf_ugaussian_Pinv(chance));
  const auto between = [](const std::vector<std::pair<double, double>>& rows, double value) {
    const auto next =
        std::clamp(std::ranges::lower_bound(rows, value, {}, &std::pair<double, double>::second),
                   rows.begin() + 1, rows.end() - 1);
    const auto& [from, low] = *(next - 1);
    return std::lerp(from, next->first, next->second > low ? (value - low) / (next->second - low) : 1);
  };
  if (form_ == Form::Table) return between(rows_, chance);
  const double hazard =
      chance < 1e-3 ? -std::log1p(-chance) : -std::log(1 - chance);  // The second is faster.
  if (form_ == Form::Curve) return scale_ * std::exp(between(*curve_, std::log(hazard)));
  return scale_ * (power_ == 1 ? hazard : std::pow(hazard, power_));
}

double Quantile::survival(double age) const {
  if ((*this)(-std::expm1(-kLastHazard)) <= age) return 0;
  double hazard = 0;
  for (int halvings = 1; halvings <= 16; ++halvings) {
    const double next = hazard + std::ldexp(kLastHazard, -halvings);
    if ((*this)(-std::expm1(-next)) <= age) hazard = next;
  }
  return std::exp(-hazard);
}

double Quantile::mean_beyond(double age) const {
  constexpr int kSteps = 700;
  double sum = 0;
  for (int step = 0; step < kSteps; ++step) {
    const double hazard = (step + 0.5) * kLastHazard / kSteps;
    sum += std::max(0.0, (*this)(-std::expm1(-hazard)) - age) * std::exp(-hazard);
  }
  return sum * kLastHazard / kSteps;
}

const Quantile& Quantiles::operator()(const Law& law) {
  const std::scoped_lock lock(mutex_);
  const auto known = known_.find(law);
  return known != known_.end() ? known->second : known_.emplace(law, invert(law)).first->second;
}

Quantile Quantiles::invert(const Law& law) {
  using Form = Quantile::Form;
  if (const auto* shifted = std::get_if<law::Shifted>(&law)) {
    Quantile later = invert(unshifted(*shifted));
    later.shift_ = static_cast<double>(shifted->shift);
    return later;
  }
  Quantile inverse;
  const auto set = [&inverse](Form form, const Rational& scale, const Rational& power) {
    inverse.form_ = form;
    inverse.scale_ = static_cast<double>(scale);
    inverse.power_ = static_cast<double>(power);
  };
  if (std::holds_alternative<law::Formula>(law)) throw std::logic_error("a formula has no inverse");
  const Distribution<ExtendedDouble> distribution(law, budget_);
  inverse.at_once_ = static_cast<double>(distribution.at(0).failed);
  inverse.ever_ = static_cast<double>(distribution.at(ExtendedDouble::infinity()).failed);
  if (inverse.at_once_ >= inverse.ever_) return inverse;
  std::visit(Overloaded{[&](const law::Exponential& l) { set(Form::Weibull, 1 / l.rate, 1); },
                        [&](const law::Weibull& l) { set(Form::Weibull, l.scale, 1 / l.shape); },
                        [&](const law::LogNormal& l) { set(Form::LogNormal, exp(l.mean), l.stddev); },
                        [&](const law::Gamma& l) {
                          set(Form::Curve, 1 / l.rate, 1);
                          inverse.curve_ = tabulate(law::Gamma{l.shape, 1});
                        },
                        [&](const law::Table& l) {
                          for (const auto& [time, failed] : l.rows)
                            inverse.rows_.emplace_back(static_cast<double>(time),
                                                       static_cast<double>(failed));
                        },
                        // A law without a closed inverse is tabulated.
                        [&](const auto&) {
                          set(Form::Curve, 1, 1);
                          inverse.curve_ = tabulate(law);
                        }},
             law);
  return inverse;
}

std::shared_ptr<const Quantile::Curve> Quantiles::tabulate(const Law& law) {
  constexpr double kTolerance = 2e-6;
  constexpr double kLowest = -120;
  constexpr double kHighest = 3.7;
  std::shared_ptr<const Quantile::Curve>& known = curves_[law];
  if (known) return known;
  const Distribution<ExtendedDouble> distribution(law, budget_);
  const auto log_hazard = [](const Probability<ExtendedDouble>& chance) {
    return static_cast<double>((-log_of(chance.working, chance.failed)).long_log());
  };
  const auto point = [&](double log_age) {
    return std::pair(log_age, log_hazard(distribution.at(ExtendedDouble::from_log(log_age))));
  };
  const double highest = std::min(kHighest, log_hazard(distribution.at(ExtendedDouble::infinity())) - 1e-12);
  Quantile::Curve ahead = {point(static_cast<double>(distribution.typical().long_log()))};
  for (double step = 0.05; ahead.back().second < highest; step = std::min(2 * step, 1.0))
    ahead.push_back(point(ahead.back().first + step));
  std::ranges::reverse(ahead);
  for (double step = 0.05; ahead.size() < 2 || ahead.back().second > kLowest; step *= 2)
    ahead.push_back(point(ahead.back().first - step));
  Quantile::Curve curve = {ahead.back()};
  for (ahead.pop_back(); !ahead.empty();) {
    budget_.check();
    const std::pair<double, double> middle = point((curve.back().first + ahead.back().first) / 2);
    if (std::fabs(middle.second - (curve.back().second + ahead.back().second) / 2) > 4 * kTolerance) {
      ahead.push_back(middle);
    } else {
      curve.insert(curve.end(), {middle, ahead.back()});
      ahead.pop_back();
    }
  }
  return known = std::make_shared<Quantile::Curve>(std::move(curve));
}

}  // namespace failtime::eval::sim

#include "eval/methods/automaton/uniformization.h"

#include <numbers>

namespace failtime::eval {

template <class Real>
Uniformization<Real>::Uniformization(const TriangularOde<Real>& ode, int digits, const Budget& budget)
    : ode_(ode), budget_(budget), log_tolerance_(-std::max(digits + 4, 17) * std::numbers::ln10) {
  using Rule = typename TriangularOde<Real>::Rule;
  std::vector<std::size_t> depths;
  bool chooses = false;
  for (const auto& row : ode.rows) {
    std::size_t depth = 0;
    for (const auto& term : ode.terms_of(row))
      depth = std::max(depth, depths[term.row] + (row.rule == Rule::Decay ? 1 : 0));
    depths.push_back(depth);
    depth_ = std::max(depth_, depth);
    fastest_ = std::max(fastest_, row.rate);
    chooses = chooses || row.rule == Rule::Largest || row.rule == Rule::Smallest;
  }
  if (fastest_.is_zero()) {
    fastest_ = 1;
    reach_ = Real::infinity();
  } else if (chooses) {
    // A choice made by the count of steps is right only while a second step is negligible.
    reach_ = power_of_ten<Real>(-digits - 5) / fastest_;
  } else {
    reach_ = from_count<Real>(std::max<std::size_t>(ode.rows.size() < 100 ? 4 : 64, 2 * depth_)) / fastest_;
  }
  for (const auto& row : ode.rows) stay_.push_back((fastest_ - row.rate) / fastest_);
  restart();
}

/// Beyond its first term, the series of each path falls at least as fast as that of e^mean.
template <class Real>
std::size_t Uniformization<Real>::steps_for(const Real& mean) const {
  if (mean.is_zero()) return 0;
  const auto x = static_cast<double>(mean);
  const double tolerance = std::exp(log_tolerance_);
  double extra = std::ceil(x);
  for (double term = 1; term > tolerance; ++extra) term *= x / (extra + 1);
  return depth_ + static_cast<std::size_t>(extra);
}

template <class Real>
void Uniformization<Real>::restart() {
  current_.clear();
  for (const auto& row : ode_.rows) current_.push_back(row.initial);
  observed_.assign(ode_.observers, {});
  inverse_factorial_ = 1;
  step_ = 0;
  settle_instant_rows();
}

template <class Real>
void Uniformization<Real>::settle_instant_rows() {
  using Rule = typename TriangularOde<Real>::Rule;
  for (std::vector<Real>& series : observed_) series.emplace_back(0);
  for (std::size_t i = 0; i < current_.size(); ++i) {
    const auto& row = ode_.rows[i];
    if (row.rule != Rule::Decay) {
      Real value = row.rule == Rule::Smallest ? Real::infinity() : Real(0);
      for (const auto& term : ode_.terms_of(row)) {
        const Real& source = current_[term.row];
        if (row.rule == Rule::Sum) value += term.weight * source;
        if (row.rule == Rule::Largest ? source > value : row.rule == Rule::Smallest && source < value)
          value = source;
      }
      current_[i] = value;
    }
    if (row.observer != TriangularOde<Real>::kUnobserved) observed_[row.observer].back() += current_[i];
  }
  for (std::vector<Real>& series : observed_) series.back() *= inverse_factorial_;
}

template <class Real>
void Uniformization<Real>::advance() {
  if (ode_.terms.size() > 1000 || step_ % 64 == 63) budget_.check();
  const Real pace = 1 / fastest_;
  for (std::size_t i = current_.size(); i-- > 0;) {
    const auto& row = ode_.rows[i];
    if (row.rule != TriangularOde<Real>::Rule::Decay) continue;
    Real inflow = 0;
    for (const auto& term : ode_.terms_of(row)) inflow += term.weight * current_[term.row];
    current_[i] = stay_[i] * current_[i] + inflow * pace;
  }
  inverse_factorial_ /= from_count<Real>(++step_);
  settle_instant_rows();
}

template <class Real>
void Uniformization<Real>::observe(const Real& time, std::span<Real> results) {
  const Real mean = reach_.is_finite() ? time * fastest_ : Real(0);
  const std::size_t steps = steps_for(mean);
  while (step_ < steps) advance();
  const Real weight = exp(-mean);
  for (std::size_t observer = 0; observer < results.size(); ++observer) {
    Real sum = 0;
    for (std::size_t k = steps + 1; k-- > 0;) sum = sum * mean + observed_[observer][k];
    results[observer] = sum * weight;
  }
}

template <class Real>
std::vector<Real> Uniformization<Real>::rows_at_reach() {
  const Real mean = reach_ * fastest_;
  const std::size_t steps = steps_for(mean);
  restart();
  std::vector<Real> values(current_.size());
  for (Real weight = exp(-mean);; weight *= mean / from_count<Real>(step_)) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += weight * current_[i];
    if (step_ == steps) return values;
    advance();
  }
}

template class Uniformization<ExtendedDouble>;
template class Uniformization<BigFloat>;

}  // namespace failtime::eval

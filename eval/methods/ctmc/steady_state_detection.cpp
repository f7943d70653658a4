#include "eval/methods/ctmc/steady_state_detection.h"

#include <array>

namespace failtime::eval {

template <class Real>
SteadyStateDetection<Real>::SteadyStateDetection(const Generator<Real>& generator, bool recovers,
                                                 const Budget& budget)
    : generator_(generator), recovers_(recovers), budget_(budget), next_(generator.size()), from_start_(1) {
  for (std::size_t state = 0; state < generator.size(); ++state) {
    outlooks_.push_back(generator.yield(state));
    from_start_.front().add(generator.start()[state], outlooks_.back());
  }
}

template <class Real>
void SteadyStateDetection<Real>::take_step() {
  budget_.check();
  budget_.report("solving a Markov chain with repair");
  Tally<Real>& sum = from_start_.emplace_back();
  for (std::size_t state = 0; state < outlooks_.size(); ++state) {
    Tally<Real>& outlook = next_[state] = {};
    outlook.add(generator_.stay(state), outlooks_[state]);
    for (const auto& [to, chance] : generator_.moves(state)) outlook.add(chance, outlooks_[to]);
    if (!generator_.start()[state].is_zero()) sum.add(generator_.start()[state], outlook);
  }
  outlooks_.swap(next_);
  if (from_start_.size() % 16 == 0 && is_settled())
    hazard_ = recovers_ ? Real(0) : sum.failures / (sum.up * generator_.pace());
}

template <class Real>
bool SteadyStateDetection<Real>::is_settled() const {
  const Tally<Real>& known = from_start_.back();
  const Real tolerance = Real::epsilon() * kSettledRoundings;
  const auto agree = [&](const Real& a, const Real& b) { return abs(a - b) <= tolerance * b; };
  return !known.up.is_zero() && std::ranges::all_of(outlooks_, [&](const Tally<Real>& each) {
    return recovers_ ? agree(each.up, known.up) && agree(each.down, known.down) &&
                           agree(each.failures, known.failures)
                     : agree(each.failures * known.up, known.failures * each.up);
  });
}

template <class Real>
Probability<Real> SteadyStateDetection<Real>::after(const Probability<Real>& chance,
                                                    const Real& log_survival) const {
  const Probability<Real> further = from_log_working(log_survival);
  return {chance.failed + chance.working * further.failed, chance.working * further.working};
}

/// Over a Poisson number of steps.
template <class Real>
std::optional<Probability<Real>> SteadyStateDetection<Real>::mix(const Real& mean, std::size_t most_steps) {
  Probability<Real> sum = {0, 0};
  Real weight = 1;
  const Real small = Real::epsilon() / (4 + sqrt(mean));
  for (std::size_t step = 0;
       from_count<Real>(step) <= mean || weight > small * std::min(sum.failed, sum.working); ++step) {
    if (step == from_start_.size() && !hazard_) {
      if (step > most_steps) return std::nullopt;
      take_step();
    }
    const std::size_t known = std::min(step, from_start_.size() - 1);
    Probability<Real> chance = {from_start_[known].down, from_start_[known].up};
    if (step > known) chance = after(chance, log1p(-*hazard_) * from_count<Real>(step - known));
    sum.failed += weight * chance.failed;
    sum.working += weight * chance.working;
    weight *= mean / from_count<Real>(step + 1);
  }
  const Real total = sum.failed + sum.working;
  return Probability<Real>{sum.failed / total, sum.working / total};
}

template <class Real>
std::optional<Probability<Real>> SteadyStateDetection<Real>::at(const Real& time, std::size_t most_steps) {
  const Real mean = time * generator_.pace();
  while (!hazard_ && from_count<Real>(from_start_.size()) < mean) {
    if (from_start_.size() > most_steps) return std::nullopt;
    take_step();
  }
  if (!hazard_) return mix(mean, most_steps);
  // By then even the runs that survive have taken the steps that it took to settle.
  const auto steps = static_cast<double>(from_start_.size());
  const Real late = (steps + 26 * std::sqrt(steps) + 700) / (1 - *hazard_);
  if (mean <= late) return mix(mean, most_steps);
  return after(*mix(late, most_steps), -*hazard_ * (mean - late));
}

template <class Real>
std::optional<LongRun<Real>> SteadyStateDetection<Real>::long_run() {
  while (!hazard_) {
    if (from_start_.size() > generator_.most_steps()) return std::nullopt;
    take_step();
  }
  if (recovers_) return LongRun<Real>{from_start_.back(), Real::infinity()};
  if (hazard_->is_zero()) return std::nullopt;
  Real steps_up = from_start_.back().up / *hazard_;
  for (const Tally<Real>& each : std::span(from_start_).first(from_start_.size() - 1)) steps_up += each.up;
  return LongRun<Real>{{0, 1, 0}, steps_up / generator_.pace()};
}

template class SteadyStateDetection<ExtendedDouble>;
template class SteadyStateDetection<BigFloat>;

}  // namespace failtime::eval

#include "eval/methods/ctmc/generator.h"

#include <fmt/format.h>

#include <numeric>

#include "base/limits.h"
#include "eval/methods/ctmc/matrix_squaring.h"

namespace failtime::eval {

template <class Real>
Generator<Real>::Generator(const Ctmc& process, const Budget& budget)
    : budget_(budget),
      first_(process.size() + 1),
      stay_(process.size()),
      start_(process.size()),
      yields_(process.size()) {
  Vector rates;
  rates.reserve(process.rates.size());
  for (const Rational& rate : process.rates) rates.push_back(static_cast<Real>(rate));
  Vector leaving(size());
  for (const auto& [from, to, rate] : process.moves) {
    ++first_[from + 1];
    pace_ = std::max(pace_, leaving[from] += rates[rate]);
    if (process.down[to] > process.down[from]) yields_[from].failures += rates[rate];
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  // Every state keeps some chance to stay, which stops the steps from going round in circles.
  pace_ *= 1.25;
  if (pace_.is_zero())
    pace_ = process.clocks.empty() ? Real(1) : 1 / static_cast<Real>(process.clocks.front().period);
  moves_.reserve(process.moves.size());
  for (const auto& [from, to, rate] : process.moves) {
    moves_.push_back({to, rates[rate] / pace_});
    least_move_ = std::min(least_move_, moves_.back().weight);
  }
  for (std::size_t state = 0; state < size(); ++state) {
    stay_[state] = 1 - leaving[state] / pace_;
    auto& yield = process.down[state] == 1 ? yields_[state].down : yields_[state].up;
    yield = 1;
  }
  for (const auto& [state, probability] : process.starts) start_[state] += static_cast<Real>(probability);
}

template <class Real>
Probability<Real> Generator<Real>::chance_in(const Vector& chances) const {
  Probability<Real> sum = {0, 0};
  for (std::size_t state = 0; state < size(); ++state)
    (yields_[state].up.is_zero() ? sum.failed : sum.working) += chances[state];
  const Real total = sum.failed + sum.working;
  return {sum.failed / total, sum.working / total};
}

template <class Real>
std::size_t Generator<Real>::most_steps() const {
  return budget_.seconds()
             ? kMostUniformizationSteps
             : std::min(kMostUniformizationSteps, kMostUniformizationWork / (size() + moves_.size()));
}

template <class Real>
EngineError Generator<Real>::too_stiff() const {
  return limit_reached(
      fmt::format("a Markov chain of {} states, with rates up to {}, does not settle in {} steps", size(),
                  (pace_ / 1.25).text(3), most_steps()),
      "'failtime simulate' estimates it, unless its failures are rare");
}

/// By doubling a short time, for all states at once.
template <class Real>
void Generator<Real>::leap(Vector& chances, const Real& time, Tally<Real>* gathered) const {
  std::size_t doublings = 0;
  Real stride = time;
  for (; stride * pace_ > 1; stride /= 2) ++doublings;
  std::vector<Vector> matrix(size(), Vector(size()));
  std::vector<Tally<Real>> tallies(size());
  for (std::size_t state = 0; state < size(); ++state) {
    matrix[state][state] = 1;
    advance(matrix[state], stride, &tallies[state]);
  }
  const auto go_on = [](const std::vector<Vector>& by, const std::vector<Tally<Real>>& yields, Vector& from,
                        Tally<Real>& sum) {
    for (std::size_t state = 0; state < from.size(); ++state) sum.add(from[state], yields[state]);
    from = MatrixSquaring<Real>::times(from, by);
  };
  while (doublings-- > 0) {
    budget_.check();
    const std::vector<Vector> half = matrix;
    const std::vector<Tally<Real>> half_tallies = tallies;
    for (std::size_t state = 0; state < size(); ++state)
      go_on(half, half_tallies, matrix[state], tallies[state]);
  }
  Tally<Real> unwanted;
  go_on(matrix, tallies, chances, gathered ? *gathered : unwanted);
}

template <class Real>
void Generator<Real>::advance(Vector& chances, const Real& time, Tally<Real>* gathered) const {
  if (time.is_zero()) return;
  const Real mean = time * pace_;
  if (size() <= kMostSquaredStates && mean > from_count<Real>(2000 + 30 * size() * size())) {
    leap(chances, time, gathered);
    return;
  }
  if (mean > from_count<Real>(most_steps())) throw too_stiff();
  Vector now = chances;
  Vector next(size());
  Real weight = 1;
  Real total = 1;
  Tally<Real> so_far;
  Tally<Real> sum;
  // One more round, since what is gathered lags a step behind.
  for (std::size_t step = 1, quiet = 0; quiet < 2; ++step) {
    if (step > 2 * most_steps()) throw too_stiff();
    if (step * size() % 4096 < size()) budget_.check();
    for (std::size_t state = 0; state < size(); ++state) next[state] = now[state] * stay_[state];
    for (std::size_t state = 0; state < size(); ++state) {
      if (now[state].is_zero()) continue;
      if (gathered) so_far.add(now[state], yields_[state]);
      for (const auto& [to, chance] : moves(state)) next[to] += now[state] * chance;
    }
    now.swap(next);
    total += weight *= mean / from_count<Real>(step);
    sum.add(weight, so_far);
    // Short of the mean no term is small; beyond it those to come add up to a few times this one.
    const Real small = Real::epsilon() / (4 + sqrt(mean));
    bool is_quiet = from_count<Real>(step) > mean;
    for (std::size_t state = 0; state < size(); ++state) {
      const Real term = weight * now[state];
      chances[state] += term;
      is_quiet = is_quiet && term <= small * chances[state];
    }
    quiet = is_quiet ? quiet + 1 : 0;
  }
  for (Real& chance : chances) chance /= total;
  if (gathered) gathered->add(1 / (total * pace_), sum);
}

template class Generator<ExtendedDouble>;
template class Generator<BigFloat>;

}  // namespace failtime::eval

#include "eval/methods/ctmc/solver.h"

#include "base/narrow.h"
#include "numeric/decimal.h"

namespace failtime::eval {
namespace {

/// Up to this size the ladder is the cheaper method at any time.
constexpr std::size_t kFewStates = 40;

}  // namespace

template <class Real>
ProcessSolver<Real>::ProcessSolver(std::shared_ptr<const Ctmc> process, const Budget& budget)
    : process_(std::move(process)), budget_(budget), generator_(*process_, budget) {
  if (!process_->clocks.empty()) {
    cycle_.emplace(*process_, generator_, budget);
  } else if (process_->size() > kFewStates) {
    settling_.emplace(generator_, process_->recovers, budget);
  }
}

template <class Real>
Probability<Real> ProcessSolver<Real>::at(const Real& time) {
  const bool is_constant =
      std::ranges::count(process_->down, process_->down.front()) == std::ssize(process_->down);
  if (time.is_zero() || is_constant) return generator_.chance_in(generator_.start());
  if (!time.is_finite()) return {long_run().share.down, long_run().share.up};
  if (cycle_) return cycle_->at(as_asked(time));
  if (!settling_) return climb(time);
  const std::size_t size = process_->size();
  const bool can_climb = size <= kMostSquaredStates;
  const std::size_t most_steps =
      can_climb ? std::min(size * size, generator_.most_steps()) : generator_.most_steps();
  if (const std::optional<Probability<Real>> chance = settling_->at(time, most_steps)) return *chance;
  if (!can_climb) throw generator_.too_stiff();
  return climb(time);
}

template <class Real>
Probability<Real> ProcessSolver<Real>::climb(const Real& time) {
  if (!squaring_) {
    while (stride_ * generator_.pace() > 0.25) stride_ /= 2;
    while (stride_ * generator_.pace() < 0.125) stride_ *= 2;
    typename MatrixSquaring<Real>::Matrix matrix(generator_.size(), std::vector<Real>(generator_.size()));
    for (std::size_t state = 0; state < matrix.size(); ++state) {
      matrix[state][state] = 1;
      generator_.advance(matrix[state], stride_);
    }
    squaring_.emplace(std::move(matrix), budget_);
  }
  std::vector<Real> chances = generator_.start();
  const Real rest = squaring_->climb(chances, time / stride_);
  generator_.advance(chances, rest * stride_);
  return generator_.chance_in(chances);
}

template <class Real>
std::vector<Passage<Real>> ProcessSolver<Real>::passages() const {
  std::vector<Passage<Real>> passages(generator_.size() + 1);
  for (std::size_t state = 0; state < generator_.size(); ++state) {
    passages[state].moves.assign(generator_.moves(state).begin(), generator_.moves(state).end());
    passages[state].gathered.add(1 / generator_.pace(), generator_.yield(state));
    if (!generator_.start()[state].is_zero())
      passages.back().moves.push_back({narrow(state), generator_.start()[state]});
  }
  return passages;
}

template <class Real>
const LongRun<Real>& ProcessSolver<Real>::long_run() {
  if (!long_run_) long_run_ = cycle_ ? cycle_->long_run() : eliminate(passages(), budget_);
  if (!long_run_ && settling_) long_run_ = settling_->long_run();
  if (!long_run_) throw generator_.too_stiff();
  return *long_run_;
}

template <class Real>
Real ProcessSolver<Real>::typical() const {
  return process_->moves.empty() && process_->clocks.empty() ? Real(0) : 1 / generator_.pace();
}

/// From any state, the shortest way to wherever it ends is taken with at least this chance.
template <class Real>
Real ProcessSolver<Real>::horizon(double depth) const {
  const Real size = from_count<Real>(process_->size());
  return typical() * size * (4 * depth) * exp(-log(generator_.least_move()) * size);
}

double roundings_of(const Ctmc& process) {
  return process.size() <= kFewStates && process.clocks.empty() ? 32 : kSettledRoundings / 4;
}

template class ProcessSolver<ExtendedDouble>;
template class ProcessSolver<BigFloat>;

}  // namespace failtime::eval

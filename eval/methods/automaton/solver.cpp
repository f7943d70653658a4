#include "eval/methods/automaton/solver.h"

#include <optional>

#include "base/narrow.h"
#include "eval/methods/automaton/collocation.h"
#include "eval/methods/automaton/triangular_ode.h"
#include "eval/methods/automaton/uniformization.h"

namespace failtime::eval {
namespace {

using Mode = MarkovAutomaton::Mode;

constexpr std::uint32_t kAllFailed = 1;
constexpr std::uint32_t kNoRow = UINT32_MAX;

bool is_instant(Mode mode) { return mode == Mode::Random || mode == Mode::Choice; }

}  // namespace

/// Uniformization for early times, and collocation from where that grows costly.
template <class Real>
class ChainSolver<Real>::Transient {
 public:
  Transient(TriangularOde<Real> ode, int digits, const Budget& budget)
      : ode_(std::move(ode)), digits_(digits), budget_(budget), early_(ode_, digits, budget) {}

  void observe(const Real& time, std::span<Real> results) {
    if (time <= early_.reach()) {
      early_.observe(time, results);
      return;
    }
    if (!late_) late_.emplace(ode_, early_.reach(), early_.rows_at_reach(), digits_, budget_);
    late_->observe(time, results);
  }

  [[nodiscard]] bool has_approximated() const { return late_.has_value(); }

 private:
  TriangularOde<Real> ode_;
  int digits_;
  const Budget& budget_;
  Uniformization<Real> early_;
  std::optional<Collocation<Real>> late_;
};

template <class Real>
ChainSolver<Real>::ChainSolver(const MarkovAutomaton& chain, const Binding& binding, End end, int digits,
                               const Budget& budget)
    : chain_(chain), end_(end), digits_(digits), budget_(budget) {
  weights_.reserve(chain.weights.size());
  for (const Rational& weight : chain.weights) weights_.push_back(static_cast<Real>(binding(weight)));
}

template <class Real>
ChainSolver<Real>::~ChainSolver() = default;

template <class Real>
bool ChainSolver<Real>::has_approximated() const {
  return std::ranges::any_of(transients_, &Transient::has_approximated);
}

template <class Real>
std::uint32_t ChainSolver<Real>::pattern_of(std::size_t state) const {
  return chain_.states[state].mode == Mode::Unexplored && end_ == End::Worst ? kAllFailed
                                                                             : chain_.states[state].pattern;
}

template <class Real>
Real ChainSolver<Real>::exit_rate(std::size_t state) const {
  Real rate = 0;
  if (chain_.states[state].mode != Mode::Timed) return rate;
  for (const MarkovAutomaton::Edge& edge : chain_.edges_of(state)) rate += weight_of(edge);
  return rate;
}

template <class Real>
std::pair<Real, Real> ChainSolver<Real>::stays() const {
  Real fastest = 0;
  Real slowest = Real::infinity();
  for (std::size_t state = 0; state < chain_.states.size(); ++state) {
    const Real rate = exit_rate(state);
    fastest = std::max(fastest, rate);
    if (!rate.is_zero()) slowest = std::min(slowest, rate);
  }
  return fastest.is_zero() ? std::pair<Real, Real>() : std::pair(1 / fastest, 1 / slowest);
}

template <class Real>
template <class Settle>
Real ChainSolver<Real>::induce(bool largest, Settle settle) const {
  std::vector<Real> values(chain_.states.size());
  for (std::size_t state = 0; state < values.size(); ++state) {
    const Mode mode = chain_.states[state].mode;
    Real value = mode == Mode::Choice ? values[chain_.edges_of(state).front().target] : Real(0);
    for (const MarkovAutomaton::Edge& edge : chain_.edges_of(state)) {
      const Real& next = values[edge.target];
      if (mode == Mode::Choice) {
        value = largest ? std::max(value, next) : std::min(value, next);
      } else {
        value += weight_of(edge) * next;
      }
    }
    const Real rate = exit_rate(state);
    values[state] = is_instant(mode) ? value : settle(state, rate, rate.is_zero() ? value : value / rate);
  }
  return values.back();
}

template <class Real>
Real ChainSolver<Real>::mean_time() const {
  return induce(end_ == End::Best, [this](std::size_t state, const Real& rate, const Real& next) {
    if (pattern_of(state) == kAllFailed) return Real(0);
    return rate.is_zero() ? Real::infinity() : 1 / rate + next;
  });
}

/// The probability of ever entering each state, or of entering it at time 0.
template <class Real>
std::vector<Real> ChainSolver<Real>::reach_probabilities(bool through_timed) const {
  std::vector<Real> reached(chain_.states.size());
  reached.back() = 1;
  for (std::size_t state = reached.size(); state-- > 0;) {
    const bool instant = is_instant(chain_.states[state].mode);
    if (reached[state].is_zero() || chain_.edges_of(state).empty() || (!instant && !through_timed)) continue;
    const Real share = instant ? reached[state] : reached[state] / exit_rate(state);
    for (const MarkovAutomaton::Edge& edge : chain_.edges_of(state))
      reached[edge.target] += share * weight_of(edge);
  }
  return reached;
}

template <class Real>
void ChainSolver<Real>::in_the_end(std::span<Real> probabilities) const {
  if (chain_.has_choices) {
    for (const std::uint32_t pattern : {0U, kAllFailed}) {
      probabilities[pattern] =
          induce((pattern == kAllFailed) == (end_ == End::Worst),
                 [&](std::size_t state, const Real& rate, const Real& next) {
                   return rate.is_zero() ? Real(pattern_of(state) == pattern ? 1 : 0) : next;
                 });
    }
    return;
  }
  const std::vector<Real> reached = reach_probabilities(true);
  std::fill(probabilities.begin(), probabilities.end(), Real(0));
  for (std::size_t state = 0; state < reached.size(); ++state) {
    if (chain_.edges_of(state).empty()) probabilities[pattern_of(state)] += reached[state];
  }
}

/// A timed state's row is its probability, and a random state's row the flow through it.
template <class Real>
void ChainSolver<Real>::set_up_forward() {
  using Rule = typename TriangularOde<Real>::Rule;
  const std::size_t count = chain_.states.size();
  budget_.check_room(chain_.edges.size() * sizeof(typename TriangularOde<Real>::Term) + count * 128);
  const std::vector<Real> initial = reach_probabilities(false);
  // A random state that is passed only at time 0 has no flow, and no row.
  std::vector<std::uint32_t> inflows(count);
  std::vector<std::uint32_t> row_of(count, kNoRow);
  TriangularOde<Real> ode;
  ode.observers = chain_.patterns.size();
  std::uint32_t terms = 0;
  for (std::size_t state = count; state-- > 0;) {
    const bool instant = is_instant(chain_.states[state].mode);
    if (instant && inflows[state] == 0) continue;
    row_of[state] = narrow(ode.rows.size());
    ode.rows.push_back({instant ? Rule::Sum : Rule::Decay,
                        instant ? TriangularOde<Real>::kUnobserved : pattern_of(state), terms, 0,
                        exit_rate(state), instant ? Real(0) : initial[state]});
    terms += inflows[state];
    for (const MarkovAutomaton::Edge& edge : chain_.edges_of(state)) ++inflows[edge.target];
  }
  ode.terms.resize(terms);
  for (std::size_t state = 0; state < count; ++state) {
    if (row_of[state] == kNoRow) continue;
    for (const MarkovAutomaton::Edge& edge : chain_.edges_of(state)) {
      auto& row = ode.rows[row_of[edge.target]];
      ode.terms[row.first_term + row.term_count++] = {row_of[state], weight_of(edge)};
    }
  }
  transients_.push_back(std::make_unique<Transient>(std::move(ode), digits_, budget_));
}

/// A state's row is the probability of ending in the pattern, over the time that is left, if each
/// choice is the worst (or best) for that time.
template <class Real>
void ChainSolver<Real>::set_up_backward(std::uint32_t pattern) {
  using Rule = typename TriangularOde<Real>::Rule;
  const Rule choice = (pattern == kAllFailed) == (end_ == End::Worst) ? Rule::Largest : Rule::Smallest;
  std::vector<std::uint32_t> row_of(chain_.states.size(), kNoRow);
  TriangularOde<Real> ode;
  ode.observers = 1;
  for (std::size_t state = 0; state < row_of.size(); ++state) {
    const Mode mode = chain_.states[state].mode;
    const Rule rule = mode == Mode::Choice ? choice : (mode == Mode::Random ? Rule::Sum : Rule::Decay);
    const std::size_t first = ode.terms.size();
    for (const MarkovAutomaton::Edge& edge : chain_.edges_of(state)) {
      if (row_of[edge.target] == kNoRow) continue;
      ode.terms.push_back({row_of[edge.target], mode == Mode::Choice ? Real(1) : weight_of(edge)});
    }
    const std::size_t count = ode.terms.size() - first;
    const bool starts_at_one = rule == Rule::Decay && pattern_of(state) == pattern;
    if ((count == 0 && !starts_at_one) || (rule == Rule::Smallest && count < chain_.edges_of(state).size())) {
      ode.terms.resize(first);
      continue;
    }
    row_of[state] = narrow(ode.rows.size());
    ode.rows.push_back({rule, state + 1 == row_of.size() ? 0 : TriangularOde<Real>::kUnobserved,
                        narrow(first), narrow(count), exit_rate(state), Real(starts_at_one ? 1 : 0)});
  }
  transients_.push_back(std::make_unique<Transient>(std::move(ode), digits_, budget_));
}

template <class Real>
void ChainSolver<Real>::at(const Real& time, std::span<Real> probabilities) {
  if (!time.is_finite()) {
    in_the_end(probabilities);
  } else if (chain_.has_choices) {
    for (const std::uint32_t pattern : {0U, kAllFailed}) {
      if (transients_.size() == pattern) set_up_backward(pattern);
      transients_[pattern]->observe(time, probabilities.subspan(pattern, 1));
    }
  } else {
    if (transients_.empty()) set_up_forward();
    transients_.front()->observe(time, probabilities);
  }
}

template class ChainSolver<ExtendedDouble>;
template class ChainSolver<BigFloat>;

}  // namespace failtime::eval

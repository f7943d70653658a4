#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/budget.h"
#include "eval/methods/automaton/markov_automaton.h"
#include "numeric/real.h"
#include "numeric/slots.h"

namespace failtime::eval {

/// The probability of each pattern of a chain over time. A chain with choices has one output.
template <class Real>
class ChainSolver {
 public:
  ChainSolver(const MarkovAutomaton& chain, const Binding& binding, End end, int digits,
              const Budget& budget);
  ChainSolver(const ChainSolver&) = delete;
  ChainSolver& operator=(const ChainSolver&) = delete;
  ~ChainSolver();

  /// `time` may be infinite.
  void at(const Real& time, std::span<Real> probabilities);
  /// The mean time until the one output fails; infinite if it may never.
  [[nodiscard]] Real mean_time() const;

  /// The shortest and the longest mean stay in a state that is ever left; zero if there is none.
  [[nodiscard]] std::pair<Real, Real> stays() const;
  /// Whether a result so far has an error of its own, beyond rounding.
  [[nodiscard]] bool has_approximated() const;

 private:
  class Transient;

  [[nodiscard]] std::uint32_t pattern_of(std::size_t state) const;
  [[nodiscard]] const Real& weight_of(const MarkovAutomaton::Edge& edge) const {
    return weights_[edge.weight];
  }
  [[nodiscard]] Real exit_rate(std::size_t state) const;
  /// Backward induction. `settle(state, next)` gives a timed state's value from the mean of the next ones.
  template <class Settle>
  [[nodiscard]] Real induce(bool largest, Settle settle) const;
  [[nodiscard]] std::vector<Real> reach_probabilities(bool through_timed) const;
  void in_the_end(std::span<Real> probabilities) const;
  void set_up_forward();
  void set_up_backward(std::uint32_t pattern);

  const MarkovAutomaton& chain_;
  End end_;
  int digits_;
  const Budget& budget_;
  std::vector<Real> weights_;
  std::vector<std::unique_ptr<Transient>> transients_;  // One for all patterns, or with choices one for each.
};

}  // namespace failtime::eval

#pragma once

#include <memory>
#include <optional>

#include "eval/methods/ctmc/cycle.h"
#include "eval/methods/ctmc/steady_state_detection.h"

namespace failtime::eval {

/// A process at any time and in the long run, by whichever method suits its size.
template <class Real>
class ProcessSolver {
 public:
  ProcessSolver(std::shared_ptr<const Ctmc> process, const Budget& budget);
  ProcessSolver(const ProcessSolver&) = delete;
  ProcessSolver& operator=(const ProcessSolver&) = delete;
  ~ProcessSolver() = default;

  /// An infinite time stands for the average in the long run.
  [[nodiscard]] Probability<Real> at(const Real& time);
  [[nodiscard]] const LongRun<Real>& long_run();
  /// The shortest time in which something happens; zero if nothing does.
  [[nodiscard]] Real typical() const;
  /// A time, far on the safe side, past which less than e^-`depth` of the way down is left.
  [[nodiscard]] Real horizon(double depth) const;

 private:
  [[nodiscard]] Probability<Real> climb(const Real& time);
  [[nodiscard]] std::vector<Passage<Real>> passages() const;

  std::shared_ptr<const Ctmc> process_;
  const Budget& budget_;
  Generator<Real> generator_;
  std::optional<Cycle<Real>> cycle_;
  std::optional<SteadyStateDetection<Real>> settling_;
  std::optional<MatrixSquaring<Real>> squaring_;
  Real stride_ = 1;  // The ladder's first step. It is a power of 2, so that dividing by it is exact.
  std::optional<LongRun<Real>> long_run_;
};

/// How many roundings the results may be off by.
[[nodiscard]] double roundings_of(const Ctmc& process);

}  // namespace failtime::eval

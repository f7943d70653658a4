#pragma once

#include <optional>
#include <vector>

#include "eval/methods/ctmc/elimination.h"
#include "eval/methods/ctmc/matrix_squaring.h"

namespace failtime::eval {

/// The time after which all clocks of a process strike together. Throws an `EngineError` if that takes too
/// many strikes.
[[nodiscard]] Rational common_period(const Ctmc& process);

/// A process with clocks, from one moment at which all of them strike to the next.
template <class Real>
class Cycle {
 public:
  Cycle(const Ctmc& process, const Generator<Real>& generator, const Budget& budget);

  /// A clock that strikes at this very time has done so.
  [[nodiscard]] Probability<Real> at(const Rational& time);
  /// On average over a cycle.
  [[nodiscard]] std::optional<LongRun<Real>> long_run();

 private:
  using Vector = std::vector<Real>;

  void run(Vector& chances, const Rational& until, Tally<Real>* gathered) const;
  void find_passages();
  void repeat(Vector& chances, const Rational& cycles);

  const Ctmc& process_;
  const Generator<Real>& generator_;
  const Budget& budget_;
  Rational length_;
  std::vector<std::pair<Rational, std::size_t>> strikes_;  // When, and which clock.
  std::vector<std::uint32_t> states_;                      // In which a cycle can begin.
  std::vector<Passage<Real>> passages_;                    // Between those, and last from the start.
  std::optional<MatrixSquaring<Real>> squaring_;
};

}  // namespace failtime::eval

#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "base/budget.h"
#include "eval/methods/distribution.h"
#include "eval/methods/quadrature/stieltjes.h"
#include "eval/methods/quadrature/tabulation.h"
#include "eval/plan/plan.h"

namespace failtime::eval {

/// What an integral needs to know of one of its inputs.
template <class Real>
struct Stage {
  /// Its chance after its waiting components have been dormant for one time and active for another.
  std::function<Probability<Real>(const Real& waited, const Real& worked)> at;
  std::vector<Real> landmarks;               ///< Of the components that do not wait.
  std::vector<const Ageing<Real>*> waiting;  ///< The others.
  Real typical, noise;
};

/// What the integrals of one evaluation have had to accept so far.
struct Doubt {
  double relative_error = 0;  ///< The largest of any one integral.
  bool met_floor = false;     ///< Some value is right only up to the floor.
};

/// The law of a spare gate, a `seq`, a `pand` or a `por` over independent inputs. Each stage is an
/// integral over the moment at which one input, or the stage before, fails.
template <class Real>
class Staged {
 public:
  /// The floor shrinks by this factor from each stage to the one that it integrates over.
  [[nodiscard]] static Real floor_step(const Real& tolerance) { return tolerance / 1000; }

  Staged(const IntegralPart& part, std::vector<Stage<Real>> inputs, End end, Real tolerance,
         const Accuracy<Real>& accuracy, Doubt& doubt, const Budget& budget);
  Staged(const Staged&) = delete;
  Staged& operator=(const Staged&) = delete;
  ~Staged() = default;

  /// The probability of each pattern. With `often`, interpolated: for use inside another integral.
  void at(const Real& waited, const Real& worked, bool often, std::span<Real> probabilities);
  /// The components under it that wait for the stage that holds it.
  [[nodiscard]] std::vector<const Ageing<Real>*> waiting() const;
  [[nodiscard]] const std::vector<Real>& landmarks() const { return landmarks_.back(); }

 private:
  /// The chance of a stage, and the part of its working that its own input supplies.
  struct Outcome {
    Probability<Real> chance;
    Real own;
  };

  void after(const Real& time, bool often, std::span<Real> probabilities);
  [[nodiscard]] Stage<Real> woken_at(std::size_t stage, const Real& waking, const Real& since) const;
  [[nodiscard]] Outcome exact(std::size_t stage, const Real& time, bool own_matters);
  [[nodiscard]] Probability<Real> interpolated(std::size_t stage, const Real& time);
  [[nodiscard]] Mixture<Real> mixture_of(std::size_t stage, const Real& time);
  [[nodiscard]] std::vector<Real> landmarks_after(std::size_t stage) const;
  void note_error(const Real& error, const Real& value, const Real& floor);

  const IntegralPart& part_;
  std::vector<Stage<Real>> inputs_;
  End end_;
  Real tolerance_;
  int digits_;
  Doubt& doubt_;
  const Budget& budget_;
  std::vector<Real> floors_;
  std::vector<std::vector<Real>> landmarks_;
  std::vector<std::unique_ptr<Tabulation<Real>>> tables_;
};

/// Sorts times, and drops those that are not positive or that differ only by rounding.
template <class Real>
void tidy_landmarks(std::vector<Real>& times) {
  std::erase_if(times, [](const Real& time) { return !(time > 0) || !time.is_finite(); });
  std::sort(times.begin(), times.end());
  const auto close = [](const Real& a, const Real& b) { return b - a < b * Real::epsilon() * 64; };
  times.erase(std::unique(times.begin(), times.end(), close), times.end());
}

}  // namespace failtime::eval

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "eval/plan/evaluator.h"
#include "eval/plan/results.h"

namespace failtime::eval {

/// Gets results from a plan to the promised accuracy: with `ExtendedDouble` numbers where their error allows,
/// and otherwise again with more digits or a lower floor.
class PrecisionControl {
 public:
  /// Without `digits`, the promise is a relative 1e-9.
  PrecisionControl(const Plan& plan, End end, std::optional<int> digits, const Budget& budget,
                   const Binding* binding = nullptr);

  /// Takes other values for the free parameters.
  void bind(const Binding& binding);

  [[nodiscard]] std::vector<ProbabilityResult> at(std::span<const Time> times, bool in_lanes = false);
  [[nodiscard]] Value mean_time();
  /// The first attempt alone, which is good enough to choose a time grid or to draw a curve.
  [[nodiscard]] Evaluator<ExtendedDouble>& quick() { return *quick_; }
  /// The largest estimated relative error of a result so far.
  [[nodiscard]] double error() const { return error_; }

 private:
  /// What the next attempt must improve on, if the last was not good enough.
  struct Demand {
    int digits;
    double log_floor;
    bool operator==(const Demand&) const = default;
  };

  /// How much some laws magnify the rounding of a time.
  struct Sensitivities {
    double most = 1;
    std::vector<PartId> kinked{};  ///< For these leaves it depends on the time.
  };

  void start_quick();
  [[nodiscard]] Sensitivities with_leaves(Sensitivities found, bool with_free_parameters) const;
  template <class Work>
  void attempt(const Demand& demand, Work work);
  template <class Real>
  [[nodiscard]] bool settle(Evaluator<Real>& evaluator, const Time& time, const Demand& made, Demand& next,
                            ProbabilityResult& odds);
  [[nodiscard]] bool keeps_promise(double error, const Demand& made, Demand& next);
  [[nodiscard]] bool underflows(const Time& time);
  [[nodiscard]] double sensitivity_at(const Time& time) const;

  const Plan& plan_;
  End end_;
  const Budget& budget_;
  const Binding* binding_;
  double promise_, error_ = 0;
  Sensitivities fixed_, all_;  // Of the laws without free parameters, and of all.
  Demand first_;
  std::optional<Evaluator<ExtendedDouble>> quick_;
};

}  // namespace failtime::eval

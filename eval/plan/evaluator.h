#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "eval/methods/automaton/solver.h"
#include "eval/methods/distribution.h"
#include "eval/methods/voting.h"
#include "eval/plan/plan.h"
#include "eval/plan/staged.h"
#include "eval/plan/vector_program.h"

namespace failtime::eval {

/// Runs a plan in one number type, at one end of its range.
template <class Real>
class Evaluator {
 public:
  /// A plan with free parameters needs a binding, which must outlive its use.
  Evaluator(const Plan& plan, End end, const Accuracy<Real>& accuracy, const Budget& budget,
            const Binding* binding = nullptr);
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;
  ~Evaluator() = default;

  /// Takes other values for the free parameters. Parts without any are not solved again for a time they have
  /// seen. False if an integral depends on them: its errors must not carry over, so that needs a new
  /// evaluator.
  [[nodiscard]] bool bind(const Binding& binding);
  /// The leaves under the top.
  [[nodiscard]] const std::vector<PartId>& leaves(bool with_free_parameters) const {
    return with_free_parameters ? free_leaves_ : fixed_leaves_;
  }
  /// Of a leaf, as bound.
  [[nodiscard]] const Lifetime& lifetime_of(PartId leaf) const {
    return parts_[leaf].bound ? *parts_[leaf].bound : std::get<LeafPart>(plan_.parts[leaf].body).lifetime;
  }

  /// `time` may be infinite.
  [[nodiscard]] Probability<Real> at(const Real& time);
  /// From now on a component has this chance at every time.
  void hold(PartId leaf, const Probability<Real>& chance) { parts_[leaf].held = chance; }
  struct Lane {
    Real time;
    const Binding* binding = nullptr;  ///< By default the present one.
    bool operator==(const Lane&) const = default;
  };
  /// Says what `at` will be asked for next, so that large diagrams can be run for all at once. It may leave
  /// the evaluator with any of the bindings.
  void foresee(std::span<const Lane> lanes);
  /// Of a part under the top, at the last time.
  [[nodiscard]] Probability<Real> chance_of(PartId id) const {
    return {values_[parts_[id].first_value + 1], values_[parts_[id].first_value]};
  }
  /// The same for each pattern of the part.
  [[nodiscard]] std::span<const Real> values_of(PartId id) const {
    return std::span(values_).subspan(parts_[id].first_value, plan_.parts[id].pattern_count());
  }
  /// Null unless the part is a process.
  [[nodiscard]] ProcessSolver<Real>* ctmc_of(PartId id) const {
    return parts_[id].ageing ? parts_[id].ageing->life().process() : nullptr;
  }
  /// Infinite if the system may never fail.
  [[nodiscard]] Real mean_time();

  /// The order of magnitude of the first failures; zero if nothing changes with time.
  [[nodiscard]] const Real& typical() const { return parts_[plan_.top].typical; }
  /// A time by which practically everything has happened.
  [[nodiscard]] const Real& horizon() const { return parts_[plan_.top].horizon; }
  /// An estimate, on the safe side, for one copy of any part in the results so far. Rounding is not in it.
  [[nodiscard]] double relative_error() const;
  /// What the results so far may be off by, however small they are.
  [[nodiscard]] Real absolute_error() const {
    return doubt_.met_floor ? floor_ * inexact_copies_ * 4 : Real(0);
  }
  /// The time over its distance from the nearest kink, where a probability may start from zero.
  [[nodiscard]] double nearness_to_kink(const Real& time);
  /// How many copies of parts have an error beyond rounding.
  [[nodiscard]] double inexact_copies() const { return inexact_copies_; }
  /// From now on, measures the time that each part takes.
  void start_timing() { seconds_.resize(parts_.size()); }
  [[nodiscard]] const std::vector<double>& seconds() const { return seconds_; }

 private:
  /// The parts that one part needs, down to chains and integrals, in an order to run them in.
  using Program = std::vector<PartId>;

  struct Runner {
    std::size_t first_value = 0;
    bool is_free = false;  // It depends on a free parameter.
    Real typical, horizon;
    std::unique_ptr<Lifetime> bound;
    std::optional<Ageing<Real>> ageing;
    std::optional<Probability<Real>> held;
    std::unique_ptr<ChainSolver<Real>> chain;
    std::unique_ptr<Staged<Real>> staged;
    std::unique_ptr<LaneProgram> lanes;
  };

  [[nodiscard]] std::vector<Real> assign_floors() const;
  void prepare(PartId id, const Real& floor);
  void take_numbers(PartId id);
  void divide_program();
  [[nodiscard]] End end_of(PartId id) const;
  [[nodiscard]] const std::vector<Real>& landmarks();
  void measure_time_scales(PartId id);
  [[nodiscard]] Program program_for(PartId id) const;
  [[nodiscard]] Stage<Real> stage_for(PartId id);
  void run(const Program& program, const Real& waited, const Real& worked, bool often);
  void run_early(const Real& time);
  void run_part(PartId id, const Real& waited, const Real& worked, bool often);
  [[nodiscard]] Probability<Real> run_diagram(const DiagramPart& diagram);
  void run_in_lanes(PartId id, std::span<std::vector<Real>> lanes);

  const Plan& plan_;
  const Budget& budget_;
  const Binding* binding_;
  End end_;
  int digits_;
  Real floor_, tolerance_;
  std::size_t stages_ = 0, rounds_ = 0;
  double inexact_copies_ = 0;
  Doubt doubt_;
  std::vector<Runner> parts_;
  // The program of the top: its large diagrams with all above them, and what comes before.
  Program late_, early_, free_early_;
  std::vector<PartId> chains_, free_parts_, free_leaves_, fixed_leaves_;
  std::map<Real, std::vector<Real>> early_values_;  // By time. Those of parts that are not free still hold.
  bool has_free_integral_ = false, has_approximated_ = false, is_integrating_ = false;
  std::optional<std::vector<Real>> landmarks_;
  std::vector<Real> values_;  // For each part, the probability of each pattern.
  std::vector<Alike<Real>> groups_;
  std::vector<Probability<Real>> nodes_;
  std::vector<double> seconds_;
  std::vector<std::pair<Lane, Probability<Real>>> foreseen_;
};

}  // namespace failtime::eval

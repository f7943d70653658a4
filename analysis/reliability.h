#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/budget.h"
#include "core/system/system.h"
#include "eval/compile/planner.h"
#include "eval/methods/ctmc/builder.h"
#include "eval/plan/results.h"

namespace failtime::eval {

/// What is asked of a system. With neither times nor the MTTF: both, on a grid that suits the system.
struct Request {
  std::vector<Time> times{};
  bool mttf = false;
  std::optional<int> digits{};
  bool explain = false;
  PlanOptions planning{};
  bool availability = false;  ///< At the times, and in the long run.
};

/// A system compiled for a request. It gives an evaluation for each binding of its free parameters, and may
/// be called from several threads.
using CompiledRequest = std::function<std::vector<Evaluation>(std::span<const Binding>, const Budget&)>;

[[nodiscard]] CompiledRequest compile(const System& system, const Request& request, const Budget& budget);
/// The same for a system whose repair has been collapsed, and without the availability.
[[nodiscard]] CompiledRequest compile_collapsed(const System& system, const Request& request,
                                                const Budget& budget);

[[nodiscard]] inline Evaluation evaluate(const CompiledRequest& compiled, const Budget& budget,
                                         const Binding& binding = {}) {
  return std::move(compiled({&binding, 1}, budget).front());
}

[[nodiscard]] inline Evaluation evaluate(const System& system, const Request& request, const Budget& budget) {
  return evaluate(compile(system, request, budget), budget);
}

[[nodiscard]] inline Evaluation evaluate_collapsed(const System& system, const Request& request,
                                                   const Budget& budget) {
  return evaluate(compile_collapsed(system, request, budget), budget);
}

/// A system made ready for drawing: values are quick, and right to far more digits than a picture shows.
class Curve {
 public:
  Curve(const System& system, Question question, const PlanOptions& options, const Budget& budget);
  Curve(const Curve&) = delete;
  Curve& operator=(const Curve&) = delete;
  ~Curve();

  /// The stretch of time over which the system's failures happen; empty if nothing changes with time.
  [[nodiscard]] std::optional<std::pair<double, double>> lifespan();
  /// The end of the shortest table that stops short of certain failure.
  [[nodiscard]] const Time& known_until() const;
  /// Throws an `EngineError` past that end.
  void check_known_at(const Time& time) const;
  [[nodiscard]] RangeKind spread() const;
  /// A probability too small to be sure of is zero.
  [[nodiscard]] std::vector<Probability<ExtendedDouble>> at(std::span<const double> times, End end);

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace failtime::eval

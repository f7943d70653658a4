#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/limits.h"
#include "eval/plan/results.h"
#include "eval/simulation/interval.h"

namespace failtime::eval::sim {

enum class Method : std::uint8_t { Auto, Direct, Stratified, Rare };

/// With neither times, the MTTF nor the availability: the first two, on a grid that suits the system.
struct Request {
  std::vector<Time> times{};
  bool mttf = false, availability = false;
  std::optional<std::uint64_t> samples{};  ///< For each estimate. With `relative_error`, the most.
  std::optional<double> relative_error{};
  double confidence = 0.95;
  std::uint64_t seed = 0;
  Method method = Method::Auto;
  bool is_plain = false;            ///< Nothing is solved exactly instead.
  bool wants_curve = false;         ///< A grid that is chosen should be fine enough to draw.
  std::optional<double> seconds{};  ///< The budget's time limit, by which the estimates so far are due.
};

struct Lifespan {
  Interval mean;
  std::uint64_t samples = 0;
  std::optional<ExtendedDouble> best_mean{};  ///< If the order of dependencies matters.
};

struct SteadyStateEstimates {
  ProbabilityInterval outlook;
  Interval frequency;
};

struct Simulation {
  std::vector<Time> times;
  std::vector<ProbabilityInterval> first_failure,
      state;  ///< For each time; the second if the availability was asked for.
  std::optional<Lifespan> mttf;
  std::optional<SteadyStateEstimates> long_run;
  std::vector<std::string> methods, notes;
  std::uint64_t samples = 0;        ///< Behind any one estimate, at most.
  std::uint64_t total_samples = 0;  ///< With the pilots.
  /// If the time limit cut runs short: the fewest samples that one of them has.
  std::optional<std::uint64_t> cut_short_at;
  bool is_timeless = false, is_short_of_precision = false;
  bool is_beyond_precision = false;  ///< More samples would not reach it either.
};

}  // namespace failtime::eval::sim

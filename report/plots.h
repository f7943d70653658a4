#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "eval/plan/results.h"
#include "report/chart/chart.h"
#include "report/evaluation.h"

namespace failtime::report {

enum class Measure : std::uint8_t { Unreliability, Reliability, Unavailability, Availability, Mttf };

[[nodiscard]] constexpr bool is_of_state(Measure measure) {
  return measure == Measure::Availability || measure == Measure::Unavailability;
}

[[nodiscard]] constexpr bool is_of_working(Measure measure) {
  return measure == Measure::Reliability || measure == Measure::Availability;
}

[[nodiscard]] Coordinate wide_coordinate(const ExtendedDouble& value);

struct PlotStyle {
  Measure measure = Measure::Unreliability;
  bool log_x = false, log_y = false;
  std::string title{}, time_unit{};
};

/// One model's probabilities at the times of a plot.
struct Trace {
  std::string label;
  eval::RangeKind spread = eval::RangeKind::None;
  std::vector<eval::Ends<Probability<ExtendedDouble>>> values;
};

struct Tracing {
  std::vector<double> times;
  std::vector<Trace> traces;
};

[[nodiscard]] Chart chart_over_time(std::span<const double> times, std::span<const Trace> traces,
                                    const PlotStyle& style);
/// The numbers behind that chart.
[[nodiscard]] std::string write_traces(std::span<const double> times, std::span<const Trace> traces,
                                       Measure measure, Format format);

/// The points of an evaluation that has the measure.
[[nodiscard]] Chart chart_of_evaluation(const eval::Evaluation& evaluation, const PlotStyle& style);

/// The measure against the first parameter, with a line for each time and each value of the others.
[[nodiscard]] Chart chart_of_sweep(const Sweep& sweep, const PlotStyle& style);

}  // namespace failtime::report

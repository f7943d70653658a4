#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "eval/plan/results.h"
#include "report/chart/chart.h"
#include "report/results.h"

namespace failtime::report {

using eval::Measure;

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

/// Of a table that has the measure over time. An estimate lies in the band of its limits.
[[nodiscard]] Chart chart_of_results(const eval::ResultTable& results, const PlotStyle& style);

/// The measure against the first parameter, with a line for each time and each value of the others.
[[nodiscard]] Chart chart_of_sweep(const eval::ParameterSweep& sweep, const PlotStyle& style);

}  // namespace failtime::report

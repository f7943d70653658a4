#pragma once

#include <string>

#include "eval/simulation/request.h"
#include "report/format.h"
#include "report/plots.h"

namespace failtime::report {

/// The MTTF and the measures of the long run, by their keys.
[[nodiscard]] std::vector<std::pair<std::string, eval::sim::Interval>> whole_measures(
    const eval::sim::Simulation& simulation);
[[nodiscard]] std::string method_of(const eval::sim::Simulation& simulation);
[[nodiscard]] std::vector<std::string> notes_of(const eval::sim::Simulation& simulation);

[[nodiscard]] std::string write_simulation(const eval::sim::Simulation& simulation,
                                           const eval::sim::Request& request, Format format);

/// The measure over time, in the band of its confidence interval.
[[nodiscard]] Chart chart_of_simulation(const eval::sim::Simulation& simulation, double confidence,
                                        const PlotStyle& style);

}  // namespace failtime::report

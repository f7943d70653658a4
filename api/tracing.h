#pragma once

#include "api/context.h"
#include "report/plots.h"

namespace failtime::api {

/// Systems with their names in a legend.
struct LabelledSystems {
  std::vector<System> systems;
  std::vector<std::string> labels;
};

/// The shortest form of the models' paths that tells them apart.
[[nodiscard]] std::vector<std::string> short_names(std::span<const formats::ModelFile> files);

/// Puts the version without spares after each system that has some.
void add_bare_systems(LabelledSystems& labelled);

/// From one time to another.
using Period = std::pair<Rational, Rational>;

/// None if the end is 0 or infinite.
[[nodiscard]] inline std::optional<Period> period_until(const eval::Time& end) {
  return end > 0 ? std::optional(Period(0, *end)) : std::nullopt;
}

/// The curves at evenly spaced times and beside each test, over a stretch or else over the systems' lives.
[[nodiscard]] report::Tracing trace(const LabelledSystems& labelled, const std::optional<Period>& asked,
                                    const report::PlotStyle& style, const Budget& budget);

}  // namespace failtime::api

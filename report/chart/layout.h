#pragma once

#include <optional>

#include "report/chart/chart.h"
#include "report/chart/scene.h"

namespace failtime::report::drawing {

struct Layout {
  Scene scene;
  Box plot{};
  std::optional<Box> legend;
};

/// The plot area has a fixed size, and the picture grows around it to hold the labels and the legend.
/// Throws std::domain_error if no point can be shown.
[[nodiscard]] Layout lay_out(const Chart& chart, const TextWidth& text_width);
/// The same, with a plot area as high as the bars need.
[[nodiscard]] Layout lay_out(const BarChart& chart, const TextWidth& text_width);

}  // namespace failtime::report::drawing

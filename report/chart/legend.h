#pragma once

#include <optional>
#include <span>

#include "report/chart/curves.h"
#include "report/chart/scene.h"

namespace failtime::report::drawing {

/// Whether any point of the segment lies in the box.
[[nodiscard]] bool crosses(Point from, Point to, const Box& box);

/// Draws the legend of the curves that have a label, and returns its box if there are any. It goes
/// inside `plot` where it covers no curve, and failing that under the height `below`.
std::optional<Box> draw_legend(Scene& scene, std::span<const Curve> curves, const Box& plot, double below,
                               const TextWidth& text_width);

}  // namespace failtime::report::drawing

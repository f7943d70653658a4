#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "report/chart/chart.h"
#include "report/chart/scene.h"

namespace failtime::report::drawing {

/// Whether an axis has a place for the coordinate.
[[nodiscard]] bool can_show(Coordinate coordinate, bool logarithmic);

struct Tick {
  double position;
  Label label;
};

/// An axis's range and ticks. A position is a logarithm, or on a linear axis a value over 10^unit.
struct Scale {
  bool logarithmic = false;
  std::int64_t unit = 0;  ///< Zero unless the values are at or beyond the limits of a double.
  double low = 0, high = 1;
  std::vector<Tick> ticks;
  std::vector<double> minor_ticks;

  [[nodiscard]] double position(Coordinate coordinate) const;
  /// From 0 at the low end of the axis to 1 at the high end.
  [[nodiscard]] double fraction(double at) const { return (at - low) / (high - low); }
};

enum class Ends : std::uint8_t {
  Round,    ///< At round numbers around the data.
  Tight,    ///< At the data, so that curves span the axis.
  Sampled,  ///< A little beyond the data, with ticks at the data if their labels fit.
};

struct ScaleRequest {
  bool logarithmic = false;
  Ends ends = Ends::Round;
  double length = 0;
  /// The length of axis that a label takes, with the space that keeps it from its neighbour.
  std::function<double(const Label&)> room;
};

/// A scale that holds `data`, stays within [0, 1] if the data do, and has room for its labels.
/// `data` is not empty, and the axis can show all of it.
[[nodiscard]] Scale make_scale(std::span<const Coordinate> data, const ScaleRequest& request);

}  // namespace failtime::report::drawing

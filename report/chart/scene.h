#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The display list that every image format is written from. Lengths are in points; y grows downwards.
namespace failtime::report::drawing {

struct Point {
  double x, y;
};

using Polyline = std::vector<Point>;

struct Box {
  double left, top, right, bottom;

  [[nodiscard]] double width() const { return right - left; }
  [[nodiscard]] double height() const { return bottom - top; }
  [[nodiscard]] Point centre() const { return {(left + right) / 2, (top + bottom) / 2}; }
  [[nodiscard]] Box grown(double by) const { return {left - by, top - by, right + by, bottom + by}; }
  [[nodiscard]] Polyline corners() const {
    return {{left, top}, {right, top}, {right, bottom}, {left, bottom}};
  }
};

using Colour = std::uint32_t;  ///< 0xRRGGBB.
inline constexpr Colour white = 0xffffff;
inline constexpr Colour ink = 0x1a1a1a;

struct Pen {
  Colour colour = ink;
  double width = 1;
  std::vector<double> dashes;  ///< Lengths on and off in turn; empty for a solid line.
};

struct Path {
  Polyline points;
  std::optional<Pen> pen;
  std::optional<Colour> fill;
  bool closed = false;
};

/// Printable UTF-8 on one line, then an optional superscript.
struct Label {
  std::string text, superscript;

  bool operator==(const Label&) const = default;
};

inline constexpr double superscript_size = 0.75;  ///< In font sizes.
inline constexpr double superscript_rise = 0.42;  ///< In font sizes.

enum class Anchor : std::uint8_t { Start, Middle, End };

/// The share of a text's width that lies before its anchor.
[[nodiscard]] constexpr double share_before(Anchor anchor) {
  if (anchor == Anchor::Start) return 0;
  return anchor == Anchor::Middle ? 0.5 : 1;
}

struct Text {
  Label label;
  Point at;  ///< On the baseline.
  double size;
  Anchor anchor = Anchor::Start;
  bool upwards = false;  ///< Turned a quarter, to read from bottom to top.
};

/// Paths are painted in order on white, and texts over them.
struct Scene {
  double width = 0, height = 0;
  std::vector<Path> paths;
  std::vector<Text> texts;
};

/// The width of a line of printable text at a font size.
using TextWidth = std::function<double(std::string_view text, double size)>;

}  // namespace failtime::report::drawing

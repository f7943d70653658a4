#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "report/chart/scene.h"

namespace failtime::report::drawing {

// In font sizes.
inline constexpr double ascent = 0.95;
inline constexpr double descent = 0.25;
inline constexpr double line_pitch = 1.3;
inline constexpr double centre_to_baseline = 0.36;

/// The printable form of `bytes` in lines of about `limit` at most, broken at spaces where possible.
[[nodiscard]] std::vector<std::string> wrap(std::string_view bytes, double size, double limit,
                                            const TextWidth& text_width);

[[nodiscard]] double label_width(const Label& label, double size, const TextWidth& text_width);

[[nodiscard]] Box bounds(const Text& text, const TextWidth& text_width);

}  // namespace failtime::report::drawing

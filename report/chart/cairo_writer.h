#pragma once

#include <string>

#include "report/chart/scene.h"

// All that needs Cairo and Pango. If they fail, these functions throw std::runtime_error.
namespace failtime::report::drawing {

/// Measures text in the fonts that the PNG and the PDF are drawn with.
[[nodiscard]] TextWidth font_metrics();

/// At 300 dots per inch, or fewer for a picture too large for Cairo or of over 60 million pixels.
[[nodiscard]] std::string to_png(const Scene& scene);

/// With embedded fonts and no date.
[[nodiscard]] std::string to_pdf(const Scene& scene);

}  // namespace failtime::report::drawing

#pragma once

#include <string>

#include "report/chart/scene.h"

namespace failtime::report::drawing {

/// For the content or a quoted attribute of XML or HTML.
[[nodiscard]] std::string escaped(std::string_view text);

/// An SVG document whose labels are <text> elements; Cairo's own SVG turns them into outlines.
[[nodiscard]] std::string to_svg(const Scene& scene);

}  // namespace failtime::report::drawing

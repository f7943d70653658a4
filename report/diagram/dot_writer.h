#pragma once

#include "report/diagram/sketch.h"

namespace failtime::report::diagram {

/// For users to lay out and change on their own. Gates have Graphviz's shapes, and their names in words.
[[nodiscard]] std::string to_dot(const Sketch& sketch);

}  // namespace failtime::report::diagram

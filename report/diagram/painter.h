#pragma once

#include "base/budget.h"
#include "report/diagram/sketch.h"

namespace failtime::report::diagram {

/// The panels in rows, between the title and the legend. Throws an `EngineError` if Graphviz is not
/// installed.
[[nodiscard]] drawing::Scene paint(const Sketch& sketch, const Budget& budget);

}  // namespace failtime::report::diagram

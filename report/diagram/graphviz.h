#pragma once

#include "base/budget.h"
#include "report/diagram/sketch.h"

namespace failtime::report::diagram {

struct Size {
  double width = 0, height = 0;
};

/// The room that the parts of a panel need.
struct Measures {
  std::vector<Size> symbols, frame_captions, link_labels;
};

/// Where they are, from the panel's top left corner.
struct Placement {
  Size size;
  std::vector<drawing::Box> symbols, frames;
  std::vector<drawing::Polyline> routes;
  std::vector<drawing::Point> link_labels;
};

/// By Graphviz's `dot`, which is given sizes and no text. Throws an `EngineError` if that is not installed.
[[nodiscard]] std::vector<Placement> place(const std::vector<Panel>& panels,
                                           const std::vector<Measures>& measures, const Budget& budget);

}  // namespace failtime::report::diagram

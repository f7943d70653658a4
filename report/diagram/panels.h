#pragma once

#include "report/diagram/captions.h"

namespace failtime::report::diagram {

/// Gates above their inputs.
[[nodiscard]] Panel tree_panel(const Forest& forest, const Captioner& captioner);

/// Each tree of the forest as blocks from left to right.
[[nodiscard]] Panel block_panel(const Forest& forest, const Captioner& captioner);

/// The graph of a connection. In a large one, each family, or each row of it, is one vertex.
[[nodiscard]] Panel network_panel(NodeId connects, const Captioner& captioner, const Overlay& overlay);

}  // namespace failtime::report::diagram

#pragma once

#include "report/diagram/graphviz.h"

namespace failtime::report::diagram {

/// Gives the links of trees and diagrams right angles, wherever those cross nothing. Each link is drawn
/// before the symbols, and may run under those at its ends.
void straighten(const Panel& panel, Placement& placement);

}  // namespace failtime::report::diagram

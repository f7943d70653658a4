#pragma once

#include "core/system/activation.h"
#include "core/system/graph.h"

namespace failtime {

/// Gives each dormant component without a `dorm` the one that its spare gate's keyword implies, and
/// warns where a written one contradicts the keyword.
void settle_dormancy(Graph& graph, const Activation& activation, Diagnostics& diagnostics);

}  // namespace failtime

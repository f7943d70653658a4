#pragma once

#include <vector>

#include "core/system/system.h"

namespace failtime {

/// Spare gates that share spares and can lose the inputs they use in one step, because two of those
/// inputs have a component in common. The lower gate, or else the one written first, claims first.
[[nodiscard]] std::vector<NodeId> find_spare_races(const System& system);

/// Two spare gates whose order decides which gets a spare: they are contested, or wait for one under repair.
struct Rivals {
  NodeId first, second;
};

/// Each gate of such a pool, with the next.
[[nodiscard]] std::vector<Rivals> find_rivals(const System& system);

/// Reports spare modules that overlap, and warns of those that are active or contested unexpectedly.
void check_spare_modules(const System& system, Diagnostics& diagnostics);

}  // namespace failtime

#pragma once

#include "eval/compile/dynamic_modules.h"

namespace failtime::eval {

[[nodiscard]] inline bool is_periodic(const System& system, NodeId id) {
  return system.kind(id) == Kind::Inspection && system.schedule(id).phases == 0;
}

/// The dynamic modules of any system, which inspections tie too; all nodes keep their ids. With
/// `ties_clocks`, one more node joins the periodic inspections. The system in the result only has the same
/// shape.
[[nodiscard]] Decomposition find_ties(const System& system, bool ties_clocks, NodeMap<bool> forced);

/// The independent groups of nodes that are left without the open gates, which are groups by themselves. The
/// outputs of a group are what the open gates list, or the top.
[[nodiscard]] std::vector<Decomposition::Members> group_under(const System& system,
                                                              const NodeMap<bool>& is_open);

}  // namespace failtime::eval

#pragma once

#include <cstdint>
#include <vector>

#include "core/system/system.h"

namespace failtime::eval {

/// A system split into dynamic modules, and the static gates and components around them.
struct Decomposition {
  static constexpr std::uint32_t kNoModule = UINT32_MAX;

  struct Members {
    std::vector<NodeId> nodes, outputs;
    bool markovian = true, has_spare_race = false;
  };

  System system;
  NodeMap<std::uint32_t> module_of;
  std::vector<Members> modules;
  NodeMap<bool> single_points;
};

/// Whether a negation may become part of a dynamic module. Only a Markov automaton can solve such a one.
enum class Negations : std::uint8_t { Outside, MayJoin };

/// Finds the smallest groups of elements tied by order, activation, spares, dependencies or
/// restrictions. What lies under a node of `forced` is made one dynamic module too.
///
/// Where a Markovian dynamic module has several outputs, static gates over them join it: they add no state,
/// and often show that a part of the dynamic module no longer matters.
[[nodiscard]] Decomposition decompose(System system, NodeMap<bool> forced,
                                      Negations negations = Negations::Outside);

/// The same without moving any gate, so that all nodes keep their ids.
[[nodiscard]] Decomposition find_dynamic_modules(System system, NodeMap<bool> forced);

/// Whether a member of a spare module behaves differently once it is woken.
[[nodiscard]] inline bool notices_activation(const System& system, NodeId member) {
  return system.kind(member) == Kind::Component ? system.waits(member) : system.kind(member) == Kind::Spare;
}

/// Calls `tie(input, member)` for each element whose behaviour changes when the gate uses that input.
template <class Tie>
void for_each_waiter(const System& system, NodeId gate, Tie tie) {
  if (system.kind(gate) != Kind::Spare) return;
  for (const NodeId input : system.inputs(gate)) {
    for (const NodeId member : system.activation().woken_by(input)) {
      if (notices_activation(system, member)) tie(input, member);
    }
  }
}

}  // namespace failtime::eval

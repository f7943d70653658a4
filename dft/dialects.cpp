#include "dft/dialects.h"

#include <fmt/format.h>

#include "core/system/reversible.h"

namespace failtime::dft {
namespace {

void check_component(const System& system, NodeId id, bool is_steered, Diagnostics& diagnostics) {
  const Lifetime& lifetime = system.lifetime(id);
  const auto* gamma = std::get_if<law::Gamma>(&lifetime.life);
  if (gamma && gamma->shape.integer() && lifetime.transient) {
    diagnostics.warning(system[id].where,
                        fmt::format("{} has several phases, and is transient", system.mention(id)),
                        "Storm ignores 'transient' on such an event, and gives another number");
  } else if (gamma && gamma->shape.integer() && (is_steered || system.waits(id))) {
    diagnostics.warning(
        system[id].where,
        fmt::format("{} has several phases, and is dormant, restricted or dependent", system.mention(id)),
        "here that acts on its whole life; Storm lets it act on the last phase only, and gives another "
        "number");
  } else if (system[id].written_as_weibull && system.waits(id) &&
             std::holds_alternative<law::Exponential>(lifetime.life)) {
    diagnostics.warning(system[id].where,
                        fmt::format("{} is a Weibull spare that ages at its 'dorm'", system.mention(id)),
                        "Storm lets it age at full pace, and gives another number");
  } else if (system.activation().starts_dormant(id) && lifetime.dormancy != 1 && may_fail_at_once(lifetime) &&
             is_decided_at_start(lifetime)) {
    diagnostics.warning(system[id].where, fmt::format("'dorm' has no effect on {}", system.mention(id)),
                        "its probability decides at time 0, whether it is dormant or not");
  }
}

void check_spare_gate(const System& system, NodeId gate, const NodeMap<bool>& over_priority,
                      Diagnostics& diagnostics) {
  const std::span<const NodeId> inputs = system.inputs(gate);
  for (const NodeId spare : inputs.subspan(1)) {
    if (inputs.size() > 2 && over_priority[spare]) {
      diagnostics.warning(
          system[gate].where,
          fmt::format("the spare {} has a priority gate, and stays in use once that can no longer fail",
                      system.mention(spare)),
          "Storm gives such a spare up when another fails, and may give another number");
    }
    // Only a file in Galileo's form can have been meant for Storm.
    if (!system[gate].is_flat || system[gate].standby != Standby::Cold) continue;
    for (const NodeId member : system.activation().woken_by(spare)) {
      if (system.kind(member) != Kind::Component || system[member].dormancy_written || !system.waits(member))
        continue;
      diagnostics.warning(
          system[member].where,
          system.mention(member) + " is a cold spare without 'dorm', so it does not age while it waits",
          "Storm lets it age at full pace, and gives another number; write dorm=0 or dorm=1");
    }
  }
}

}  // namespace

void warn_of_dialects(const System& system, Diagnostics& diagnostics) {
  NodeMap<bool> restricted(system.size());
  NodeMap<bool> dependent(system.size());
  const NodeMap<bool> over_priority =
      find_above(system, [&](NodeId id) { return is_order_gate(system.kind(id)); });
  for (const NodeId id : system.ids() | std::views::reverse) {
    const Kind kind = system.kind(id);
    for (const NodeId input : system.inputs(id))
      restricted[input] = restricted[input] || restricted[id] || is_restriction(kind);
    if (kind == Kind::Component) check_component(system, id, restricted[id] || dependent[id], diagnostics);
    if (kind == Kind::Spare) check_spare_gate(system, id, over_priority, diagnostics);
    if (kind == Kind::Dependency) dependent[system.inputs(id).back()] = true;
    if (kind == Kind::Dependency && system.probability(id) == 0) {
      diagnostics.warning(system[id].where, system.mention(id) + " has probability 0, and never acts",
                          "remove it, if that is meant");
    }
    if (system[id].exclusive) {
      diagnostics.warning(system[id].where,
                          system.mention(id) + " is exclusive, so inputs that fail together do not fail it",
                          "Storm treats it as inclusive, and may give another number");
    }
  }
}

}  // namespace failtime::dft

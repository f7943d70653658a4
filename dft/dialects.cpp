#include "dft/dialects.h"

#include <fmt/format.h>

namespace failtime::dft {
namespace {

void check_component(const System& system, NodeId id, bool is_steered, Diagnostics& diagnostics) {
  const Lifetime& lifetime = system.lifetime(id);
  const auto* gamma = std::get_if<law::Gamma>(&lifetime.life);
  if (gamma && gamma->shape.integer() && (is_steered || system.waits(id))) {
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

}  // namespace

void warn_of_dialects(const System& system, Diagnostics& diagnostics) {
  NodeMap<bool> restricted(system.size());
  NodeMap<bool> dependent(system.size());
  for (const NodeId id : system.ids() | std::views::reverse) {
    const Kind kind = system.kind(id);
    for (const NodeId input : system.inputs(id))
      restricted[input] = restricted[input] || restricted[id] || is_restriction(kind);
    if (kind == Kind::Component) check_component(system, id, restricted[id] || dependent[id], diagnostics);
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

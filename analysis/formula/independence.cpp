#include "analysis/formula/independence.h"

#include <fmt/format.h>

#include "analysis/formula/stages.h"
#include "eval/compile/simplify.h"

namespace failtime::eval {
namespace {

[[noreturn]] void rule_out(const System& system, NodeId id, std::string_view reason) {
  throw unsupported(
      fmt::format("there is no formula of products and integrals, because {} {}", system.mention(id), reason),
      "'eval' still computes the numbers", system.place(id));
}

void check_order_at_start(const System& system) {
  NodeMap<bool> sudden(system.size());
  for (const NodeId id : system.ids()) {
    std::size_t count = system.kind(id) == Kind::Component && may_fail_at_once(system.lifetime(id)) ? 1 : 0;
    for (const NodeId input : system.inputs(id)) count += sudden[input] ? 1U : 0U;
    sudden[id] = count > 0;
    if (count > 1 && is_order_gate(system.kind(id)))
      rule_out(system, id, "has inputs that may both fail at time 0, in an order that the model leaves open");
  }
}

void check_kinds(const System& system) {
  for (const NodeId id : system.ids()) {
    if (system.kind(id) == Kind::Component && is_repairable(system.lifetime(id)))
      rule_out(system, id, "is repaired");
    if (!has_output(system.kind(id)))
      rule_out(system, id, fmt::format("is a {}, which ties its inputs together", noun(system.kind(id))));
    if (is_dynamic(system.kind(id)) && !has_stage_formula(system.kind(id)))
      rule_out(system, id, fmt::format("is a {}", noun(system.kind(id))));
  }
}

void check_gates(const System& system) {
  const Parents parents(system);
  const NodeMap<bool> single_points = find_single_points_of_failure(system);
  NodeMap<bool> in_spare(system.size());
  check_kinds(system);
  for (const NodeId id : system.ids() | std::views::reverse) {
    const Kind kind = system.kind(id);
    if (const std::span<const NodeId> users = parents[id]; users.size() > 1) {
      const std::string one = system.mention(users[0]);
      const std::string two = system.mention(users[1]);
      rule_out(system, id,
               one == two ? "is shared: it is listed more than once by " + one
                          : fmt::format("is shared by {} and {}", one, two));
    }
    if (id != system.top() && parents[id].empty())
      rule_out(system, id, "acts on the top without being under it");
    if (in_spare[id] && is_dynamic(kind)) rule_out(system, id, "is a dynamic gate inside a spare");
    if (kind == Kind::Component && system.lifetime(id).transient && !single_points[id])
      rule_out(system, id, "is transient");
    if (kind == Kind::Component && feels_dormancy(system.lifetime(id)) && in_spare[id] != system.waits(id))
      rule_out(system, id, "is woken through gates that are not above it");
    for (const NodeId input : system.inputs(id))
      in_spare[input] = in_spare[id] || (kind == Kind::Spare && input != system.inputs(id).front());
  }
}

}  // namespace

void require_independence(const System& system) {
  const System relevant = prune(system);
  check_gates(relevant);
  check_order_at_start(relevant);
}

}  // namespace failtime::eval

#include "equiv/repair.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "core/repair.h"
#include "eval/plan/simplify.h"

namespace failtime::equiv {
namespace {

/// Numbers elements alike in both systems if they are built alike.
class Blueprints {
 public:
  explicit Blueprints(const Rules& rules) : rules_(rules) {}

  /// The top; all elements; and, in their order, those for which that decides between rivals.
  std::array<std::vector<std::size_t>, 3> of(const System& system, std::size_t side) {
    NodeMap<std::size_t> numbers(system.size());
    std::array<std::vector<std::size_t>, 3> plan;
    for (const NodeId id : system.ids()) {
      numbers[id] = known_.try_emplace(key_of(system, side, id, numbers), known_.size()).first->second;
      plan[1].push_back(numbers[id]);
      if (system.kind(id) == Kind::Spare || system.kind(id) == Kind::Inspection)
        plan[2].push_back(numbers[id]);
    }
    plan[0] = {numbers[system.top()]};
    std::ranges::sort(plan[1]);
    return plan;
  }

 private:
  using Key = std::tuple<Kind, std::string, Lifetime, Schedule, std::vector<std::size_t>>;

  [[nodiscard]] Key key_of(const System& system, std::size_t side, NodeId id,
                           const NodeMap<std::size_t>& numbers) const {
    const Kind kind = system.kind(id);
    Key key = {kind, {}, {}, {0, system[id].exclusive ? 1 : 0}, {}};
    auto& [same_kind, name, lifetime, schedule, inputs] = key;
    for (const NodeId input : system.inputs(id)) inputs.push_back(numbers[input]);
    if (is_static_gate(kind) || kind == Kind::Inspection) std::ranges::sort(inputs);
    if (kind == Kind::Vote) inputs.push_back(system.threshold(id));
    if (kind == Kind::Dependency) schedule.value = system.probability(id);
    if (kind == Kind::Inspection) schedule = system.schedule(id);
    // Gates that cannot affect the top still decide who is dormant.
    for (const NodeId input : kind == Kind::Spare ? system.inputs(id) : std::span<const NodeId>()) {
      inputs.push_back(system.activation().module_of(input) == Activation::kNoModule
                           ? 0
                           : 1 + system.activation().woken_by(input).size());
    }
    if (kind != Kind::Component) return key;
    name = side == 0 ? std::string(system.name(id)) : rules_.first_name(system.name(id));
    lifetime = system.lifetime(id);
    inputs = {system.activation().starts_dormant(id) ? 1U : 0U, name.empty() ? index_of(id) : 0};
    return key;
  }

  const Rules& rules_;
  std::map<Key, std::size_t> known_;
};

bool has_dynamic_gate(const Term& term) {
  return (term.gate && is_dynamic(term.gate->kind)) || std::ranges::any_of(term.inputs, has_dynamic_gate);
}

}  // namespace

std::optional<std::string> find_repair_obstacle(const System& first, const System& second,
                                                const Rules& rules) {
  if (!has_repair(first) && !has_repair(second)) return std::nullopt;
  const Both<System> systems = {eval::prune(first), eval::prune(second)};
  for (const System& system : systems) {
    const NodeId cause = find_repaired_dynamics(system);
    if (cause == kNoNode) continue;
    Blueprints blueprints(rules);
    if (blueprints.of(systems[0], 0) == blueprints.of(systems[1], 1)) return std::nullopt;
    return fmt::format(
        "the models agree as long as nothing is repaired; but under repair {} depends on more than the order "
        "of failures, "
        "and they are not built alike",
        system.mention(cause));
  }
  return std::nullopt;
}

bool may_repair_dynamically(const Model& model, const Term& top) {
  bool has_repair = false;
  bool has_dynamics = has_dynamic_gate(top);
  for (const Definition& definition : model.definitions) {
    if (const auto* term = std::get_if<Term>(&definition.body))
      has_dynamics = has_dynamics || has_dynamic_gate(*term);
    if (const auto* component = std::get_if<ComponentTerm>(&definition.body))
      has_repair = has_repair ||
                   std::ranges::count(component->life.arguments, Quantity::Repair, &Argument::quantity) > 0;
  }
  return has_repair && has_dynamics;
}

}  // namespace failtime::equiv

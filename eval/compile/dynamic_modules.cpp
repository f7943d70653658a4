#include "eval/compile/dynamic_modules.h"

#include <algorithm>
#include <map>

#include "core/system/disjoint_sets.h"
#include "core/system/pools.h"
#include "core/system/reversible.h"
#include "eval/compile/simplify.h"
#include "eval/methods/automaton/dynamic_module.h"
#include "eval/methods/connectivity/spelling.h"

namespace failtime::eval {
namespace {

constexpr std::uint32_t kNoModule = Decomposition::kNoModule;

/// A transient component fails only if that fails the top, so it depends on the gates up to there.
void force_above_transients(const System& system, const NodeMap<bool>& single_points, NodeMap<bool>& forced) {
  if (std::ranges::none_of(system.lifetimes(), &Lifetime::transient)) return;
  NodeMap<bool> above(system.size());
  for (const NodeId id : system.ids()) {
    if (!has_output(system.kind(id))) continue;
    const bool inherits = std::ranges::any_of(
        system.inputs(id), [&](NodeId input) { return above[input] && !single_points[input]; });
    above[id] = inherits || (system.kind(id) == Kind::Component && system.lifetime(id).transient);
    if (above[id] && (inherits || !single_points[id])) forced[id] = true;
  }
}

/// Those that stay failed.
NodeMap<bool> find_lasting_single_points(const System& system) {
  NodeMap<bool> single_points = find_single_points_of_failure(system);
  if (!has_negation(system)) return single_points;
  const NodeMap<bool> recovers = find_above(system, [&](NodeId id) { return system.kind(id) == Kind::Not; });
  for (const NodeId id : system.ids()) single_points[id] = single_points[id] && !recovers[id];
  return single_points;
}

Decomposition group(System system, NodeMap<bool> in_module, Negations negations) {
  NodeMap<bool> single_points = find_lasting_single_points(system);
  force_above_transients(system, single_points, in_module);
  DisjointSets sets(system.size());
  for (const NodeId id : system.ids()) {
    if (is_dynamic(system.kind(id))) in_module[id] = true;
    for_each_waiter(system, id, [&](NodeId /*input*/, NodeId member) {
      in_module[member] = true;
      sets.merge(id, member);
    });
  }
  NodeMap<bool> watched(system.size());
  watched[system.top()] = true;
  for (const NodeId id : system.ids() | std::views::reverse) {
    for (const NodeId input : system.inputs(id)) {
      NodeMap<bool>& marks = in_module[id] ? in_module : watched;
      marks[input] = true;
      if (in_module[id]) sets.merge(id, input);
    }
  }

  NodeMap<std::uint32_t> module_of(system.size(), kNoModule);
  std::vector<Decomposition::Members> modules;
  for (const NodeId id : system.ids()) {
    if (!in_module[id]) continue;
    if (system.kind(id) == Kind::Connects) throw NetworkInModule();
    if (is_reversible(system, id) && (negations == Negations::Outside || system.kind(id) != Kind::Not)) {
      throw unsupported(
          "no exact method fits: " + system.mention(id) +
              " would have to be solved together with dynamic gates",
          "keep negations, unavailability formulas and repair out of the modules that hold dynamic gates",
          system.place(id));
    }
    if (sets.find(id) == id) {
      module_of[id] = static_cast<std::uint32_t>(modules.size());
      modules.emplace_back();
    }
    Decomposition::Members& module = modules[module_of[id] = module_of[sets.find(id)]];
    module.nodes.push_back(id);
    if (watched[id]) module.outputs.push_back(id);
    if (system.kind(id) == Kind::Component && !is_markovian(system.lifetime(id), system.waits(id)))
      module.markovian = false;
  }
  for (const NodeId gate : find_spare_races(system)) modules[module_of[gate]].has_spare_race = true;
  return {std::move(system), std::move(module_of), std::move(modules), std::move(single_points)};
}

bool absorbs(const Decomposition::Members& module) { return module.markovian && module.outputs.size() > 1; }

/// Rebuilds the system with the static gates over one dynamic module's outputs inside that dynamic module.
/// Where only some inputs of an `and` or an `or` are such outputs, they get a gate of their own.
class Absorber {
 public:
  explicit Absorber(const Decomposition& split)
      : split_(split), graph_(split.system.blank()), renamed_(split.system.size(), kNoNode) {}

  Decomposition run(Negations negations) && {
    const System& system = split_.system;
    std::vector<NodeId> all;
    for (const NodeId id : system.ids()) {
      all.push_back(id);
      std::vector<NodeId> inputs;
      for (const NodeId input : system.inputs(id)) inputs.push_back(renamed_[input]);
      const std::uint32_t module =
          split_.module_of[id] == kNoModule ? gather(system[id], inputs) : split_.module_of[id];
      renamed_[id] = add(system[id], system.name(id), inputs, module);
    }
    NodeMap<bool> in_module(graph_.size());
    for (const NodeId id : graph_.ids()) in_module[id] = module_of_[index_of(id)] != kNoModule;
    Activation activation = system.activation().carried(all, renamed_, graph_.size());
    return group({std::move(graph_), renamed_[system.top()], std::move(activation)}, std::move(in_module),
                 negations);
  }

 private:
  NodeId add(const Node& node, std::string_view name, std::span<const NodeId> inputs, std::uint32_t module) {
    module_of_.push_back(module);
    return graph_.add(node, name, inputs);
  }

  /// The dynamic module that takes the whole gate, if one does.
  std::uint32_t gather(const Node& gate, std::vector<NodeId>& inputs) {
    if (gate.kind == Kind::Not || gate.kind == Kind::Connects) return kNoModule;
    std::map<std::uint32_t, std::vector<NodeId>> by_module;
    for (const NodeId input : inputs) {
      const std::uint32_t module = module_of_[index_of(input)];
      if (module != kNoModule && absorbs(split_.modules[module])) by_module[module].push_back(input);
    }
    if (by_module.size() == 1 && by_module.begin()->second.size() == inputs.size())
      return by_module.begin()->first;
    if (gate.kind == Kind::Vote) return kNoModule;
    std::erase_if(by_module, [](const auto& entry) { return entry.second.size() < 2; });
    std::erase_if(inputs, [&](NodeId input) { return by_module.contains(module_of_[index_of(input)]); });
    for (const auto& [module, own] : by_module) inputs.push_back(add(gate, "", own, module));
    return kNoModule;
  }

  const Decomposition& split_;
  Graph graph_;
  NodeMap<NodeId> renamed_;
  std::vector<std::uint32_t> module_of_;
};

}  // namespace

Decomposition find_dynamic_modules(System system, NodeMap<bool> forced) {
  return group(std::move(system), std::move(forced), Negations::Outside);
}

Decomposition decompose(System system, NodeMap<bool> forced, Negations negations) {
  Decomposition split = group(std::move(system), std::move(forced), negations);
  return std::ranges::any_of(split.modules, absorbs) ? Absorber(split).run(negations) : std::move(split);
}

}  // namespace failtime::eval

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

constexpr std::uint32_t kNoCore = Decomposition::kNoCore;

/// A transient component fails only if that fails the top, so it depends on the gates up to there.
void force_above_transients(const System& system, const NodeMap<bool>& fatal, NodeMap<bool>& forced) {
  if (std::ranges::none_of(system.lifetimes(), &Lifetime::transient)) return;
  NodeMap<bool> above(system.size());
  for (const NodeId id : system.ids()) {
    if (!has_output(system.kind(id))) continue;
    const bool inherits =
        std::ranges::any_of(system.inputs(id), [&](NodeId input) { return above[input] && !fatal[input]; });
    above[id] = inherits || (system.kind(id) == Kind::Component && system.lifetime(id).transient);
    if (above[id] && (inherits || !fatal[id])) forced[id] = true;
  }
}

Decomposition group(System system, NodeMap<bool> in_core) {
  NodeMap<bool> fatal = find_fatal(system);
  force_above_transients(system, fatal, in_core);
  DisjointSets sets(system.size());
  for (const NodeId id : system.ids()) {
    if (is_dynamic(system.kind(id))) in_core[id] = true;
    for_each_waiter(system, id, [&](NodeId /*input*/, NodeId member) {
      in_core[member] = true;
      sets.merge(id, member);
    });
  }
  NodeMap<bool> watched(system.size());
  watched[system.top()] = true;
  for (const NodeId id : system.ids() | std::views::reverse) {
    for (const NodeId input : system.inputs(id)) {
      NodeMap<bool>& marks = in_core[id] ? in_core : watched;
      marks[input] = true;
      if (in_core[id]) sets.merge(id, input);
    }
  }

  NodeMap<std::uint32_t> core_of(system.size(), kNoCore);
  std::vector<Decomposition::Members> cores;
  for (const NodeId id : system.ids()) {
    if (!in_core[id]) continue;
    if (system.kind(id) == Kind::Connects) throw NetworkInCore();
    if (is_reversible(system, id)) {
      throw limit_reached(
          "no exact method fits: " + system.mention(id) +
              " would have to be solved together with dynamic gates",
          "keep negations, unavailability formulas and repair out of the modules that hold dynamic gates",
          system.place(id));
    }
    if (sets.find(id) == id) {
      core_of[id] = static_cast<std::uint32_t>(cores.size());
      cores.emplace_back();
    }
    Decomposition::Members& core = cores[core_of[id] = core_of[sets.find(id)]];
    core.nodes.push_back(id);
    if (watched[id]) core.outputs.push_back(id);
    if (system.kind(id) == Kind::Component && !is_markovian(system.lifetime(id), system.waits(id)))
      core.markovian = false;
  }
  for (const NodeId gate : find_contested(system)) cores[core_of[gate]].contested = true;
  return {std::move(system), std::move(core_of), std::move(cores), std::move(fatal)};
}

bool absorbs(const Decomposition::Members& core) { return core.markovian && core.outputs.size() > 1; }

/// Rebuilds the system with the static gates over one core's outputs inside that core. Where only
/// some inputs of an `and` or an `or` are such outputs, they get a gate of their own.
class Absorber {
 public:
  explicit Absorber(const Decomposition& split)
      : split_(split), graph_(split.system.blank()), renamed_(split.system.size(), kNoNode) {}

  Decomposition run() && {
    const System& system = split_.system;
    std::vector<NodeId> all;
    for (const NodeId id : system.ids()) {
      all.push_back(id);
      std::vector<NodeId> inputs;
      for (const NodeId input : system.inputs(id)) inputs.push_back(renamed_[input]);
      const std::uint32_t core =
          split_.core_of[id] == kNoCore ? gather(system[id], inputs) : split_.core_of[id];
      renamed_[id] = add(system[id], system.name(id), inputs, core);
    }
    NodeMap<bool> in_core(graph_.size());
    for (const NodeId id : graph_.ids()) in_core[id] = core_of_[index_of(id)] != kNoCore;
    Activation activation = system.activation().carried(all, renamed_, graph_.size());
    return group({std::move(graph_), renamed_[system.top()], std::move(activation)}, std::move(in_core));
  }

 private:
  NodeId add(const Node& node, std::string_view name, std::span<const NodeId> inputs, std::uint32_t core) {
    core_of_.push_back(core);
    return graph_.add(node, name, inputs);
  }

  /// The core that takes the whole gate, if one does.
  std::uint32_t gather(const Node& gate, std::vector<NodeId>& inputs) {
    if (gate.kind == Kind::Not || gate.kind == Kind::Connects) return kNoCore;
    std::map<std::uint32_t, std::vector<NodeId>> by_core;
    for (const NodeId input : inputs) {
      const std::uint32_t core = core_of_[index_of(input)];
      if (core != kNoCore && absorbs(split_.cores[core])) by_core[core].push_back(input);
    }
    if (by_core.size() == 1 && by_core.begin()->second.size() == inputs.size()) return by_core.begin()->first;
    if (gate.kind == Kind::Vote) return kNoCore;
    std::erase_if(by_core, [](const auto& entry) { return entry.second.size() < 2; });
    std::erase_if(inputs, [&](NodeId input) { return by_core.contains(core_of_[index_of(input)]); });
    for (const auto& [core, own] : by_core) inputs.push_back(add(gate, "", own, core));
    return kNoCore;
  }

  const Decomposition& split_;
  Graph graph_;
  NodeMap<NodeId> renamed_;
  std::vector<std::uint32_t> core_of_;
};

}  // namespace

Decomposition find_cores(System system, NodeMap<bool> forced) {
  return group(std::move(system), std::move(forced));
}

Decomposition decompose(System system, NodeMap<bool> forced) {
  Decomposition split = group(std::move(system), std::move(forced));
  return std::ranges::any_of(split.cores, absorbs) ? Absorber(split).run() : std::move(split);
}

}  // namespace failtime::eval

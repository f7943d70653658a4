#include "eval/compile/collapse.h"

#include "core/system/repair.h"
#include "core/system/reversible.h"
#include "eval/compile/module_tree.h"
#include "eval/compile/simplify.h"
#include "eval/compile/ties.h"
#include "eval/methods/ctmc/repair_unit.h"

namespace failtime::eval {
namespace {

/// A copy of a system in which groups of nodes turn into components.
class Collapser {
 public:
  Collapser(const System& system, const Collapsing& how, const Budget& budget)
      : system_(system),
        result_(system),
        how_(how),
        budget_(budget),
        dropped_(system.size()),
        renamed_(system.size(), kNoNode) {}

  /// The first output stands for all of them together, and the others are dropped from the gates.
  void collapse(std::span<const NodeId> nodes, std::span<const NodeId> outputs, Question question) {
    const System part = subsystem(system_, nodes, outputs.front(), renamed_);
    Graph graph = static_cast<const Graph&>(part);
    std::vector<NodeId> inputs;
    for (const NodeId output : outputs) inputs.push_back(renamed_[output]);
    const NodeId top = inputs.size() == 1
                           ? part.top()
                           : graph.add({.kind = Kind::Or, .where = system_[system_.top()].where},
                                       system_.name(system_.top()), inputs);
    Activation activation = part.activation().extended(graph.size(), {});
    for (const NodeId id : nodes) {
      renamed_[id] = kNoNode;
      dropped_[id] = id != outputs.front();
    }
    become(outputs.front(),
           law::Markov{std::make_shared<Ctmc>(join_process({std::move(graph), top, std::move(activation)},
                                                           question, how_.most_cells, budget_))});
  }

  /// Of a component by itself.
  void follow(NodeId id, Question question) {
    const auto [entry, is_new] = alone_.try_emplace(system_[id].argument);
    if (is_new)
      entry->second =
          result_.intern(question == Question::State ? moment_of(id) : without_repair(system_.lifetime(id)));
    result_[id].argument = entry->second;
  }

  System finish() && {
    for (const NodeId id : result_.ids()) {
      std::vector<NodeId> inputs(result_.inputs(id).begin(), result_.inputs(id).end());
      if (!dropped_[id] &&
          std::erase_if(inputs, [this](NodeId input) { return static_cast<bool>(dropped_[input]); }) > 0)
        result_.set_inputs(id, inputs);
    }
    return without(std::move(result_), dropped_);
  }

 private:
  void become(NodeId id, Law life) {
    Lifetime lifetime;
    lifetime.life = std::move(life);
    result_[id] = {.argument = result_.intern(lifetime), .where = system_[id].where};
    result_.set_inputs(id, {});
  }

  [[nodiscard]] Lifetime moment_of(NodeId id) const {
    Lifetime lifetime = system_.lifetime(id);
    const std::optional<Rational> mean = how_.for_long_run_only ? mean_life(lifetime.life) : std::nullopt;
    if (mean > 0) lifetime.life = law::Exponential{1 / *mean};
    const std::optional<RepairUnit> unit = unit_for(lifetime);
    if (!unit) {
      throw unsupported("no exact method fits: " + system_.mention(id) +
                            " is repaired, and its law is not exponential or Erlang",
                        "its availability is exact in the long run, without --time; 'failtime simulate' "
                        "estimates it over time",
                        system_.place(id));
    }
    lifetime = {};
    lifetime.life = law::Markov{std::make_shared<Ctmc>(tidied(unit->process))};
    return lifetime;
  }

  const System& system_;
  System result_;
  const Collapsing& how_;
  const Budget& budget_;
  NodeMap<bool> dropped_;
  NodeMap<NodeId> renamed_;
  std::map<std::uint32_t, std::uint32_t> alone_;
};

/// The `or` gates from the top down that nothing else looks at, but for inspections, which would be too late.
NodeMap<bool> find_open_gates(System& system) {
  NodeMap<bool> is_watched(system.size());
  NodeMap<bool> is_open(system.size());
  for (const NodeId id : system.ids() | std::views::reverse) {
    is_open[id] = system.kind(id) == Kind::Or && !is_watched[id] && (id == system.top() || is_open[id]);
    for (const NodeId input : system.inputs(id)) {
      if (is_open[id]) is_open[input] = true;
      if (!is_open[id] && system.kind(id) != Kind::Inspection) is_watched[input] = true;
    }
  }
  for (const NodeId id : system.ids()) {
    if (system.kind(id) != Kind::Inspection) continue;
    std::vector<NodeId> inputs(system.inputs(id).begin(), system.inputs(id).end());
    std::erase_if(inputs, [&](NodeId input) { return static_cast<bool>(is_open[input]); });
    system.set_inputs(id, inputs);
  }
  return is_open;
}

bool holds_repair(const System& system, std::span<const NodeId> nodes) {
  return std::ranges::any_of(
      nodes, [&](NodeId id) { return index_of(id) < system.size() && is_repaired(system, id); });
}

/// Makes one module of each dynamic module with repair and several outputs, and marks it as forced. Of an
/// `and` or an `or` around it, only the inputs that are tied to the dynamic module go into a gate of their
/// own.
System enclose_modules(const System& system, const Decomposition& split, NodeMap<bool>& forced) {
  const ModuleTree module_tree(split);
  std::multimap<NodeId, NodeId> around;
  for (std::uint32_t module = 0; module < split.modules.size(); ++module) {
    const Decomposition::Members& members = split.modules[module];
    if (members.outputs.size() > 1 && holds_repair(system, members.nodes))
      around.emplace(module_tree.module_around(module), members.outputs.front());
  }
  DisjointSets sets(split.system.size());
  for (const NodeId id : split.system.ids()) {
    if (split.module_of[id] != Decomposition::kNoModule)
      sets.merge(id, split.modules[split.module_of[id]].nodes.front());
    for (const NodeId input : around.contains(id) ? std::span<const NodeId>() : split.system.inputs(id))
      sets.merge(id, input);
  }
  Graph graph = static_cast<const Graph&>(system);
  std::vector<NodeId> order;
  forced = NodeMap<bool>(system.size() + around.size() + 1);
  for (const NodeId id : system.ids()) {
    const bool is_junction = system.kind(id) == Kind::And || system.kind(id) == Kind::Or;
    for (auto [entry, end] = around.equal_range(id); entry != end && is_junction; ++entry) {
      std::vector<NodeId> tied;
      std::vector<NodeId> others;
      for (const NodeId input : graph.inputs(id))
        (index_of(input) < system.size() && sets.find(input) == sets.find(entry->second) ? tied : others)
            .push_back(input);
      if (tied.empty()) continue;
      forced[node_at(order.size())] = true;
      others.push_back(order.emplace_back(graph.add(system[id], system.name(id), tied)));
      graph.set_inputs(id, others);
    }
    forced[node_at(order.size())] = !is_junction && around.contains(id);
    order.push_back(id);
  }
  Activation activation = system.activation().extended(graph.size(), {});
  NodeMap<NodeId> renamed(graph.size(), kNoNode);
  return subsystem({std::move(graph), system.top(), std::move(activation)}, order, system.top(), renamed);
}

}  // namespace

System until_first_failure(const System& original, const Collapsing& how, const Budget& budget) {
  System system = prune(original);
  const bool is_whole = how.for_all_time &&
                        std::ranges::any_of(system.ids(), [&](NodeId id) { return is_periodic(system, id); });
  const NodeMap<bool> is_open = is_whole ? NodeMap<bool>(system.size()) : find_open_gates(system);
  Collapser collapser(system, how, budget);
  for (const Decomposition::Members& group : group_under(system, is_open)) {
    if (!holds_repair(system, group.nodes)) continue;
    group.nodes.size() == 1 ? collapser.follow(group.nodes.front(), Question::FirstFailure)
                            : collapser.collapse(group.nodes, group.outputs, Question::FirstFailure);
  }
  return std::move(collapser).finish();
}

System at_each_moment(const System& original, const Collapsing& how, const Budget& budget) {
  if (!has_repair(original)) return original;
  System system = prune(original);
  NodeMap<bool> forced(system.size() + 1);
  system = enclose_modules(system, find_ties(system, how.for_all_time, forced), forced);
  const Decomposition split = find_ties(system, how.for_all_time, forced);
  Collapser collapser(system, how, budget);
  for (Decomposition::Members module : split.modules) {
    if (!holds_repair(system, module.nodes)) continue;
    if (module.outputs.size() != 1) throw std::logic_error("a part with repair is no module");
    std::erase(module.nodes, node_at(system.size()));
    collapser.collapse(module.nodes, module.outputs, Question::State);
  }
  for (const NodeId id : system.ids()) {
    if (split.module_of[id] == Decomposition::kNoModule && is_repaired(system, id))
      collapser.follow(id, Question::State);
  }
  return std::move(collapser).finish();
}

}  // namespace failtime::eval

#include "eval/plan/statics.h"

#include <algorithm>
#include <map>

#include "core/disjoint_sets.h"
#include "eval/bdd/manager.h"

namespace failtime::eval {
namespace {

using bdd::Function;

/// A part as a variable of a diagram. Its outputs take one level each, side by side.
struct Variable {
  PartId part;
  std::uint32_t first_level;
};

/// Turns a binary diagram into one that decides all outputs of a part at once.
class Regrouper {
 public:
  Regrouper(const bdd::Manager& manager, const std::vector<Variable>& variables, const Plan& plan)
      : manager_(manager), variables_(variables), plan_(plan), numbers_(manager.size(), kUnreached) {}

  DiagramPart run(Function root) && {
    DiagramPart diagram{};
    const std::vector<Function> nodes = manager_.nodes_of(root);
    numbers_[index_of(root)] = 0;
    for (const Function node : nodes | std::views::reverse) {
      if (numbers_[index_of(node)] != kUnreached)
        for_each_branch(node, [&](Function next) { numbers_[index_of(next)] = 0; });
    }
    numbers_[index_of(Function::False)] = DiagramPart::kWorks;
    numbers_[index_of(Function::True)] = DiagramPart::kFails;
    for (const Function node : nodes) {
      if (numbers_[index_of(node)] == kUnreached) continue;
      numbers_[index_of(node)] = static_cast<std::uint32_t>(DiagramPart::kFirstNode + diagram.nodes.size());
      diagram.nodes.push_back({variable_of(node).part, static_cast<std::uint32_t>(diagram.branches.size())});
      for_each_branch(node, [&](Function next) { diagram.branches.push_back(numbers_[index_of(next)]); });
    }
    diagram.root = numbers_[index_of(root)];
    for (const Variable& variable : variables_) diagram.variables.push_back(variable.part);
    return diagram;
  }

 private:
  static constexpr std::uint32_t kUnreached = UINT32_MAX;

  [[nodiscard]] const Variable& variable_of(Function node) const {
    return *(std::ranges::upper_bound(variables_, manager_.level(node), {}, &Variable::first_level) - 1);
  }

  template <class Visit>
  void for_each_branch(Function node, Visit visit) const {
    const Variable& variable = variable_of(node);
    const std::vector<Pattern>& patterns = plan_.parts[variable.part].patterns;
    if (patterns.empty()) {
      visit(manager_.branch(node, false));
      visit(manager_.branch(node, true));
    }
    for (const Pattern& pattern : patterns) {
      Function next = node;
      while (manager_.level(next) - variable.first_level < pattern.size()) {
        next = manager_.branch(next, pattern[manager_.level(next) - variable.first_level]);
      }
      visit(next);
    }
  }

  const bdd::Manager& manager_;
  const std::vector<Variable>& variables_;
  const Plan& plan_;
  std::vector<std::uint32_t> numbers_;
};

class StaticPlanner {
 public:
  StaticPlanner(const Decomposition& split, const Skeleton& skeleton, const std::vector<SolvedCore>& cores,
                PartStore& store, const Budget& budget)
      : split_(split),
        system_(split.system),
        skeleton_(skeleton),
        cores_(cores),
        store_(store),
        budget_(budget),
        parts_(system_.size()) {}

  PartId run(const std::function<PartId(NodeId)>& part_of_component) && {
    for (const NodeId id : system_.ids()) {
      budget_.check_round(index_of(id));
      if (!skeleton_.is_module(id)) continue;
      if (split_.core_of[id] != Decomposition::kNoCore) {
        parts_[id] = cores_[split_.core_of[id]].part;
      } else {
        parts_[id] = system_.kind(id) == Kind::Component ? part_of_component(id) : plan_module(id);
      }
    }
    return parts_[system_.top()];
  }

 private:
  /// A gate whose function is being built.
  struct Open {
    NodeId gate;
    std::span<const NodeId> rest;
    std::vector<Function> inputs{};
  };

  [[nodiscard]] std::size_t needed(NodeId gate, std::size_t inputs) const {
    return system_.kind(gate) == Kind::And ? std::max<std::size_t>(inputs, 1) : system_.threshold(gate);
  }

  [[nodiscard]] std::vector<PartId> private_parts(NodeId gate) const {
    std::vector<PartId> parts;
    for (const NodeId input : system_.inputs(gate)) {
      if (skeleton_.is_private(input)) parts.push_back(parts_[input]);
    }
    return parts;
  }

  PartId plan_module(NodeId gate) {
    std::vector<PartId> parts = private_parts(gate);
    if (parts.size() < system_.inputs(gate).size()) {
      const std::vector<std::vector<NodeId>> clusters = find_clusters(gate);
      if (system_.kind(gate) == Kind::Vote) {
        std::vector<NodeId> inputs;
        for (const std::vector<NodeId>& cluster : clusters)
          inputs.insert(inputs.end(), cluster.begin(), cluster.end());
        return plan_diagram(gate, inputs);
      }
      for (const std::vector<NodeId>& cluster : clusters) parts.push_back(plan_diagram(gate, cluster));
    }
    const std::size_t threshold = needed(gate, parts.size());
    return store_.vote(threshold, std::move(parts));
  }

  /// The inputs of a module, grouped so that different groups share nothing. Those that an `and`
  /// or an `or` has to itself are left out.
  std::vector<std::vector<NodeId>> find_clusters(NodeId gate) {
    if (!sets_) {
      sets_.emplace(system_.size());
      seen_.resize(system_.size());
      functions_.resize(system_.size(), Function::False);
      built_.resize(system_.size());
    }
    std::vector<NodeId> inputs;
    std::ranges::copy_if(system_.inputs(gate), std::back_inserter(inputs), [&](NodeId input) {
      return system_.kind(gate) == Kind::Vote || !skeleton_.is_private(input);
    });
    for (std::vector<NodeId> open = inputs; !open.empty();) {
      const NodeId id = open.back();
      open.pop_back();
      if (seen_[id] || skeleton_.is_module(id)) continue;
      seen_[id] = true;
      if (const std::uint32_t core = split_.core_of[id]; core != Decomposition::kNoCore) {
        sets_->merge(id, cores_[core].outputs.front());
        continue;
      }
      for (const NodeId input : system_.inputs(id)) {
        sets_->merge(id, input);
        open.push_back(input);
      }
    }
    std::map<NodeId, std::size_t> numbers;
    std::vector<std::vector<NodeId>> clusters;
    for (const NodeId input : inputs) {
      const auto [entry, is_new] = numbers.try_emplace(sets_->find(input), clusters.size());
      if (is_new) clusters.emplace_back();
      clusters[entry->second].push_back(input);
    }
    return clusters;
  }

  /// Variables are ordered as a depth-first walk meets them.
  PartId plan_diagram(NodeId gate, std::span<const NodeId> inputs) {
    const double started = budget_.elapsed();
    bdd::Manager manager(budget_);
    variables_.clear();
    levels_ = 0;
    Function built{};
    for (std::vector<Open> path = {{gate, inputs}};;) {
      Open& open = path.back();
      if (open.rest.empty()) {
        const std::size_t threshold = needed(open.gate, open.inputs.size());
        built = manager.at_least(threshold, std::move(open.inputs));
        const NodeId done = open.gate;
        path.pop_back();
        if (path.empty()) break;  // The module itself is a variable of the diagram above it.
        path.back().inputs.push_back(functions_[done] = built);
        built_[done] = true;
        continue;
      }
      const NodeId input = open.rest.front();
      open.rest = open.rest.subspan(1);
      if (system_.kind(open.gate) != Kind::Vote && skeleton_.is_private(input)) continue;
      if (built_[input] || becomes_variable(input, manager)) {
        open.inputs.push_back(functions_[input]);
      } else {
        path.push_back(enter(input, manager));
      }
    }
    DiagramPart diagram = Regrouper(manager, variables_, store_.plan()).run(built);
    Signature signature = {PartStore::kDiagram, diagram.root,
                           static_cast<std::uint32_t>(diagram.nodes.size())};
    for (const DiagramPart::Node& node : diagram.nodes) signature.push_back(node.part);
    signature.insert(signature.end(), diagram.branches.begin(), diagram.branches.end());
    return store_.add(std::move(signature),
                      {std::move(diagram), {}, system_.mention(gate), budget_.elapsed() - started});
  }

  Function add_variable(PartId part, bdd::Manager& manager) {
    variables_.push_back({part, levels_});
    return manager.variable(levels_++);
  }

  bool becomes_variable(NodeId id, bdd::Manager& manager) {
    if (skeleton_.is_module(id)) {
      functions_[id] = add_variable(parts_[id], manager);
      built_[id] = true;
    } else if (split_.core_of[id] != Decomposition::kNoCore) {
      const SolvedCore& core = cores_[split_.core_of[id]];
      variables_.push_back({core.part, levels_});
      for (const NodeId output : core.outputs) {
        functions_[output] = manager.variable(levels_++);
        built_[output] = true;
      }
    }
    return built_[id];
  }

  /// What an `and` or an `or` has to itself becomes one variable.
  Open enter(NodeId gate, bdd::Manager& manager) {
    Open open{gate, system_.inputs(gate)};
    std::vector<PartId> parts =
        system_.kind(gate) == Kind::Vote ? std::vector<PartId>() : private_parts(gate);
    const std::size_t threshold = needed(gate, parts.size());
    if (!parts.empty())
      open.inputs.push_back(add_variable(store_.vote(threshold, std::move(parts)), manager));
    return open;
  }

  const Decomposition& split_;
  const System& system_;
  const Skeleton& skeleton_;
  const std::vector<SolvedCore>& cores_;
  PartStore& store_;
  const Budget& budget_;
  NodeMap<PartId> parts_;
  // A node lies inside one module only, so these need no clearing between modules.
  std::optional<DisjointSets> sets_;
  NodeMap<bool> seen_, built_;
  NodeMap<Function> functions_;
  std::vector<Variable> variables_;
  std::uint32_t levels_ = 0;
};

}  // namespace

PartId plan_statics(const Decomposition& split, const Skeleton& skeleton,
                    const std::vector<SolvedCore>& cores,
                    const std::function<PartId(NodeId)>& part_of_component, PartStore& store,
                    const Budget& budget) {
  return StaticPlanner(split, skeleton, cores, store, budget).run(part_of_component);
}

}  // namespace failtime::eval

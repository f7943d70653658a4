#include "eval/compile/dependencies.h"

#include <algorithm>
#include <map>

#include "base/limits.h"
#include "core/system/pools.h"
#include "eval/compile/simplify.h"
#include "eval/compile/system_rewriter.h"

namespace failtime::eval {
namespace {

/// How failures spread: from an input to its gate, and from a trigger to its dependent.
class Propagation {
 public:
  explicit Propagation(const System& system) : system_(system), parents_(system) {}

  template <class Visit>
  void effects(NodeId id, Visit visit) const {
    if (system_.kind(id) == Kind::Dependency) visit(system_.inputs(id).back());
    for (const NodeId parent : parents_[id]) {
      if (system_.kind(parent) != Kind::Dependency || system_.inputs(parent).front() == id) visit(parent);
    }
  }

  template <class Visit>
  void causes(NodeId id, Visit visit) const {
    for (const NodeId input :
         system_.inputs(id).first(system_.kind(id) == Kind::Dependency ? 1 : system_.inputs(id).size())) {
      visit(input);
    }
    for (const NodeId parent : parents_[id]) {
      if (system_.kind(parent) == Kind::Dependency && system_.inputs(parent).back() == id) visit(parent);
    }
  }

  /// The nodes that are `chosen`, with all their causes or with all their effects.
  template <class Chosen>
  [[nodiscard]] NodeMap<bool> closure(bool of_causes, Chosen chosen) const {
    NodeMap<bool> reached(system_.size());
    std::vector<NodeId> open;
    const auto reach = [&](NodeId id) {
      if (!reached[id]) open.push_back(id);
      reached[id] = true;
    };
    for (const NodeId id : system_.ids()) {
      if (chosen(id)) reach(id);
    }
    while (!open.empty()) {
      const NodeId id = open.back();
      open.pop_back();
      of_causes ? causes(id, reach) : effects(id, reach);
    }
    return reached;
  }

  /// The nodes on or between cycles: those left when nodes without causes or effects are peeled off.
  [[nodiscard]] NodeMap<bool> cyclic() const {
    NodeMap<bool> left(system_.size(), true);
    for (const bool forwards : {true, false}) {
      NodeMap<std::uint32_t> waiting(system_.size());
      std::vector<NodeId> ready;
      const auto next = [&](NodeId id, auto visit) { forwards ? effects(id, visit) : causes(id, visit); };
      for (const NodeId id : system_.ids()) next(id, [&](NodeId other) { ++waiting[other]; });
      for (const NodeId id : system_.ids()) {
        if (waiting[id] == 0) ready.push_back(id);
      }
      while (!ready.empty()) {
        const NodeId id = ready.back();
        ready.pop_back();
        left[id] = false;
        next(id, [&](NodeId other) {
          if (--waiting[other] == 0) ready.push_back(other);
        });
      }
    }
    return left;
  }

  /// A spare gate over components of its own cannot tell in which order they fail within an instant.
  [[nodiscard]] bool is_plain_spare_gate(NodeId id) const {
    const auto is_spare_gate = [this](NodeId parent) { return system_.kind(parent) == Kind::Spare; };
    return system_.kind(id) == Kind::Spare && std::ranges::all_of(system_.inputs(id), [&](NodeId input) {
             return system_.kind(input) == Kind::Component &&
                    std::ranges::count_if(parents_[input], is_spare_gate) == 1 &&
                    std::ranges::all_of(system_.activation().woken_by(input),
                                        [&](NodeId woken) { return woken == input; });
           });
  }

  [[nodiscard]] bool observes_order(NodeId id) const {
    const Kind kind = system_.kind(id);
    return is_dynamic(kind) && kind != Kind::Dependency && !is_plain_spare_gate(id);
  }

  [[nodiscard]] std::span<const NodeId> parents(NodeId id) const { return parents_[id]; }

 private:
  const System& system_;
  Parents parents_;
};

/// A dependency never acts if it has no chance, or if the top has failed by the time it is triggered.
System drop_idle(System system) {
  const NodeMap<bool> single_points = find_single_points_of_failure(system);
  NodeMap<bool> idle(system.size());
  for (const NodeId id : system.ids()) {
    idle[id] = system.kind(id) == Kind::Dependency &&
               (single_points[system.inputs(id).front()] || system.probability(id) == 0);
  }
  return prune(without(std::move(system), idle));
}

/// The certain dependencies onto the inputs of a spare gate, by trigger; none if anything else sees those
/// inputs.
std::map<NodeId, std::vector<NodeId>> dependencies_under(const System& system, const Propagation& spread,
                                                         NodeId gate) {
  std::map<NodeId, std::vector<NodeId>> by_trigger;
  for (const NodeId input : system.inputs(gate)) {
    for (const NodeId parent : spread.parents(input)) {
      if (parent == gate) continue;
      if (is_transient(system.lifetime(input))) return {};
      if (system.kind(parent) != Kind::Dependency || system.inputs(parent).front() == input) return {};
      if (system.probability(parent) != 1) continue;
      std::vector<NodeId>& found = by_trigger[system.inputs(parent).front()];
      if (found.empty() || system.inputs(found.back()).back() != input) found.push_back(parent);
    }
  }
  return by_trigger;
}

/// A trigger that fails every input of a spare gate fails the gate, and can be kept out of its dynamic
/// module.
System lift_over_spare_gates(System system) {
  const Propagation spread(system);
  const NodeMap<bool> observed = spread.closure(true, [&](NodeId id) { return spread.observes_order(id); });
  std::optional<SystemRewriter> draft;
  for (const NodeId gate : system.ids()) {
    if (observed[gate] || !spread.is_plain_spare_gate(gate)) continue;
    NodeId relay = kNoNode;
    for (const auto& [trigger, dependencies] : dependencies_under(system, spread, gate)) {
      if (dependencies.size() != system.inputs(gate).size() ||
          std::ranges::count(system.inputs(gate), system.top()) > 0)
        continue;
      if (!draft) draft.emplace(system);
      Graph& graph = draft->graph();
      if (relay == kNoNode)
        draft->add_causes(gate, {relay = graph.add({.argument = graph.intern(Lifetime{})}, "")});
      graph.set_inputs(dependencies.front(), std::array{trigger, relay});
      for (const NodeId dependency : std::span(dependencies).subspan(1)) draft->drop(dependency);
    }
  }
  return draft ? std::move(*draft).finish() : std::move(system);
}

/// A component that has failed from the start with the probability of a dependency.
NodeId add_coin(Graph& graph, NodeId dependency, const std::string& name) {
  Lifetime coin;
  coin.life = law::Fixed{graph.probability(dependency)};
  return graph.add({.argument = graph.intern(coin), .where = graph[dependency].where}, name);
}

class Converter {
 public:
  Converter(const System& system, bool expose_coins)
      : system_(system),
        spread_(system),
        observed_(spread_.closure(true, [&](NodeId id) { return spread_.observes_order(id); })),
        restricted_(spread_.closure(true, [&](NodeId id) { return is_restriction(system.kind(id)); })),
        after_transient_(spread_.closure(false, [&](NodeId id) { return fails_transiently(id); })),
        cyclic_(spread_.cyclic()),
        expose_coins_(expose_coins),
        is_in_spare_race_(!find_spare_races(system).empty()),
        stamps_(system.size(), kNoNode),
        draft_(system) {}

  System run() && {
    std::vector<NodeId> loop;
    std::ranges::copy_if(system_.ids(), std::back_inserter(loop),
                         [&](NodeId id) { return static_cast<bool>(cyclic_[id]); });
    const bool unrolls = can_unroll(loop);
    std::map<NodeId, std::vector<NodeId>> causes;
    for (const NodeId id : system_.ids()) {
      if (system_.kind(id) != Kind::Dependency || (cyclic_[id] && !unrolls) || !converts(id)) continue;
      causes[system_.inputs(id).back()].push_back(id);
    }
    for (auto& [dependent, dependencies] : causes) {
      for (const NodeId dependency : dependencies) become_gate(dependency);
      draft_.add_causes(dependent, std::move(dependencies));
    }
    if (unrolls) unroll(loop);
    return std::move(draft_).finish();
  }

 private:
  [[nodiscard]] bool fails_transiently(NodeId id) const {
    if (system_.kind(id) == Kind::Dependency) id = system_.inputs(id).back();
    return system_.kind(id) == Kind::Component && system_.lifetime(id).transient;
  }

  [[nodiscard]] bool converts(NodeId dependency) {
    const bool is_certain = system_.probability(dependency) == 1;
    if (after_transient_[dependency] || restricted_[dependency]) return false;
    if (!observed_[dependency]) return is_certain || expose_coins_;
    return is_certain && !is_in_spare_race_ && !cyclic_[dependency] && acts_alone(dependency);
  }

  /// Whether nothing else that an order gate could see happens in the instant of the trigger.
  [[nodiscard]] bool acts_alone(NodeId dependency) {
    std::vector<NodeId> reached;
    const auto reach = [&](NodeId id) {
      if (std::exchange(stamps_[id], dependency) != dependency) reached.push_back(id);
    };
    stamps_[dependency] = dependency;
    reach(system_.inputs(dependency).front());
    for (std::size_t next = 0; next < reached.size();) {
      const NodeId id = reached[next++];
      if (system_.kind(id) == Kind::Dependency) return false;
      if (system_.kind(id) == Kind::Component && may_fail_at_once(system_.lifetime(id))) return false;
      spread_.causes(id, reach);
    }
    const std::size_t below = reached.size();
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const NodeId id = reached[next];
      if (next >= below && observed_[id]) {
        if (spread_.observes_order(id) || id == system_.inputs(dependency).back()) return false;
      } else if (next >= below) {
        continue;
      }
      spread_.effects(id, reach);
    }
    return true;
  }

  /// The dependency's node becomes the gate that fails when it strikes.
  void become_gate(NodeId dependency) {
    Graph& graph = draft_.graph();
    std::vector<NodeId> inputs = {system_.inputs(dependency).front()};
    if (system_.probability(dependency) != 1) inputs.push_back(add_coin(graph, dependency, ""));
    graph[dependency] = {.kind = Kind::And, .where = system_[dependency].where};
    graph.set_inputs(dependency, inputs);
  }

  [[nodiscard]] std::size_t count_dependencies(const std::vector<NodeId>& nodes) const {
    return static_cast<std::size_t>(
        std::ranges::count(nodes, Kind::Dependency, [this](NodeId id) { return system_.kind(id); }));
  }

  [[nodiscard]] bool can_unroll(const std::vector<NodeId>& loop) {
    return loop.size() * count_dependencies(loop) <= kMostUnrolled &&
           std::ranges::all_of(loop, [this](NodeId id) {
             return !observed_[id] && system_.kind(id) != Kind::Spare &&
                    (system_.kind(id) != Kind::Dependency || converts(id));
           });
  }

  /// A failure passes each dependency of a cycle at most once, so that many copies of the cycle,
  /// each triggered by the one before, reach the same end.
  void unroll(const std::vector<NodeId>& loop) {
    Graph& graph = draft_.graph();
    const NodeId never = graph.add({.kind = Kind::Or}, "");
    NodeMap<NodeId> previous(system_.size(), never);
    NodeMap<NodeId> current(system_.size());
    for (std::size_t left = count_dependencies(loop) + 1; left-- > 0; std::swap(previous, current)) {
      for (const NodeId id : loop) current[id] = left == 0 ? id : graph.add(Node(graph[id]), "");
      for (const NodeId id : loop) {
        std::vector<NodeId> inputs(graph.inputs(id).begin(), graph.inputs(id).end());
        for (NodeId& input : inputs) {
          if (index_of(input) >= system_.size() || !cyclic_[input]) continue;
          input = system_.kind(id) == Kind::Dependency ? previous[input] : current[input];
        }
        graph.set_inputs(current[id], inputs);
      }
    }
  }

  const System& system_;
  Propagation spread_;
  NodeMap<bool> observed_, restricted_, after_transient_, cyclic_;
  bool expose_coins_, is_in_spare_race_;
  NodeMap<NodeId> stamps_;
  SystemRewriter draft_;
};

bool has_dependencies(const System& system) {
  return std::ranges::any_of(system.ids(), [&](NodeId id) { return system.kind(id) == Kind::Dependency; });
}

}  // namespace

System with_coins_as_events(const System& system) {
  if (!has_dependencies(system)) return system;
  const NodeMap<bool> single_points = find_single_points_of_failure(system);
  std::optional<SystemRewriter> draft;
  for (const NodeId id : system.ids()) {
    if (system.kind(id) != Kind::Dependency || system.probability(id) == 0 || system.probability(id) == 1)
      continue;
    const std::span<const NodeId> inputs = system.inputs(id);
    if (single_points[inputs.front()]) continue;  // It never acts.
    if (!draft) draft.emplace(system);
    Graph& graph = draft->graph();
    const NodeId coin =
        add_coin(graph, id, system.name(id).empty() ? system.mention(id) : std::string(system.name(id)));
    const NodeId strike =
        graph.add({.kind = Kind::And, .where = system[id].where}, "", std::array{inputs.front(), coin});
    graph.set_inputs(id, std::array{strike, inputs.back()});
    graph[id].argument = graph.intern(Rational(1));
  }
  return draft ? std::move(*draft).finish() : system;
}

System dependencies_to_gates(System system, bool expose_coins) {
  if (!has_dependencies(system)) return system;
  system = drop_idle(std::move(system));
  if (!has_dependencies(system)) return system;
  system = lift_over_spare_gates(std::move(system));
  return Converter(system, expose_coins).run();
}

}  // namespace failtime::eval

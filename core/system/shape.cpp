#include "core/system/shape.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

namespace failtime {
namespace {

void drop_inputs_without_output(Graph& graph, NodeId gate, Diagnostics& diagnostics) {
  const auto lacks_output = [&](NodeId input) { return !has_output(graph.kind(input)); };
  const auto first = std::ranges::find_if(graph.inputs(gate), lacks_output);
  if (first == graph.inputs(gate).end()) return;
  const std::string problem =
      fmt::format("{} never fails itself, but is an input of {}", graph.mention(*first), graph.mention(gate));
  const std::string hint =
      fmt::format("a {} acts without being listed; remove it here", noun(graph.kind(*first)));
  if (!is_static_gate(graph.kind(gate))) {
    diagnostics.error(graph[gate].where, problem, hint);
    return;
  }
  diagnostics.warning(graph[gate].where, problem + ", which ignores it", hint);
  std::vector<NodeId> kept(graph.inputs(gate).begin(), graph.inputs(gate).end());
  std::erase_if(kept, lacks_output);
  graph.set_inputs(gate, kept);
  if (kept.size() < graph.threshold(gate)) {
    diagnostics.warning(graph[gate].where,
                        graph.mention(gate) + " is left with too few inputs, and never fails");
  }
}

void check_input_count(const Graph& graph, NodeId gate, Diagnostics& diagnostics) {
  const Kind kind = graph.kind(gate);
  if (kind == Kind::Not && graph.inputs(gate).size() > 1)
    diagnostics.error(graph[gate].where, graph.mention(gate) + " negates more than one input",
                      "put an 'and' or an 'or' around them");
  const bool needs_one = has_output(kind) || kind == Kind::Inspection;
  if (kind == Kind::Or || kind == Kind::Connects || graph.inputs(gate).size() >= (needs_one ? 1 : 2)) return;
  if (needs_one) {
    diagnostics.error(graph[gate].where, graph.mention(gate) + " has no inputs",
                      "only an 'or' or a 'series' may be empty");
  } else {
    diagnostics.error(
        graph[gate].where, graph.mention(gate) + " has fewer than two inputs",
        kind == Kind::Dependency ? "list the trigger, then what it fails" : "list at least two");
  }
}

class HeightSearch {
 public:
  HeightSearch(const Graph& graph, Diagnostics& diagnostics)
      : graph_(graph), diagnostics_(diagnostics), heights_(graph.size(), kUnseen) {}

  NodeMap<std::uint32_t> run() && {
    for (const NodeId root : graph_.ids()) {
      if (heights_[root] == kUnseen) enter(root);
      while (!path_.empty()) advance();
    }
    return std::move(heights_);
  }

 private:
  static constexpr std::uint32_t kUnseen = UINT32_MAX, kOnPath = UINT32_MAX - 1;
  struct Visit {
    NodeId id;
    std::uint32_t next_input = 0, height = 0;
  };

  void enter(NodeId id) {
    heights_[id] = kOnPath;
    path_.push_back({id});
  }

  void advance() {
    Visit& visit = path_.back();
    const std::span<const NodeId> inputs = graph_.inputs(visit.id);
    if (visit.next_input == inputs.size()) {
      heights_[visit.id] = visit.height;
      path_.pop_back();
      return;
    }
    const NodeId input = inputs[visit.next_input];
    if (heights_[input] == kUnseen) {
      enter(input);
      return;
    }
    ++visit.next_input;
    if (heights_[input] == kOnPath) {
      report_cycle(input);
    } else {
      visit.height = std::max(visit.height, heights_[input] + 1);
    }
  }

  void report_cycle(NodeId start) {
    constexpr std::size_t kMostListed = 30;
    if (diagnostics_.would_drop_error(graph_[start].where)) return;
    std::vector<std::string_view> names;
    for (auto visit = std::ranges::find(path_, start, &Visit::id); visit != path_.end(); ++visit) {
      if (!graph_.name(visit->id).empty()) names.push_back(graph_.name(visit->id));
    }
    if (names.size() > kMostListed) {
      names.resize(kMostListed);
      names.emplace_back("...");
    }
    diagnostics_.error(
        graph_[start].where,
        fmt::format("these gates form a cycle: {} -> {}", fmt::join(names, " -> "), graph_.name(start)),
        "a gate cannot be its own input; remove one of these links");
  }

  const Graph& graph_;
  Diagnostics& diagnostics_;
  NodeMap<std::uint32_t> heights_;
  std::vector<Visit> path_;
};

/// A component that fails only through a dependency.
NodeId add_relay(Graph& graph) { return graph.add({.argument = graph.intern(Lifetime{})}, ""); }

/// Turns the gate into "the gate, or a relay", so that its parents hear when the relay is failed.
NodeId attach_relay(Graph& graph, NodeId gate) {
  const std::vector<NodeId> inputs(graph.inputs(gate).begin(), graph.inputs(gate).end());
  const Node node = graph[gate];
  const std::array parts = {graph.add(node, "", inputs), add_relay(graph)};
  graph[gate] = {.kind = Kind::Or, .where = node.where};
  graph.set_inputs(gate, parts);
  return parts[1];
}

}  // namespace

void check_inputs(Graph& graph, NodeId top, Diagnostics& diagnostics) {
  if (top != kNoNode && !has_output(graph.kind(top))) {
    diagnostics.error(
        graph[top].where,
        fmt::format("the top is {}, but a {} never fails", graph.mention(top), noun(graph.kind(top))),
        "make a gate or a component the top");
  }
  NodeMap<NodeId> last_listed_by(graph.size(), kNoNode);
  NodeMap<NodeId> primary_of(graph.size(), kNoNode);
  for (const NodeId gate : graph.ids()) {
    if (graph.kind(gate) == Kind::Component) continue;
    check_input_count(graph, gate, diagnostics);
    drop_inputs_without_output(graph, gate, diagnostics);
    const std::span<const NodeId> inputs = graph.inputs(gate);
    const auto repeated = std::ranges::find_if(
        inputs, [&](NodeId input) { return std::exchange(last_listed_by[input], gate) == gate; });
    if (repeated != inputs.end() &&
        (graph.kind(*repeated) != Kind::Component || !graph.lifetime(*repeated).is_house)) {
      diagnostics.warning(
          graph[gate].where,
          fmt::format("{} lists {} more than once", graph.mention(gate), graph.mention(*repeated)),
          "a name used twice is one element, counted each time; a second unit needs its own name");
    }
    if (graph.kind(gate) != Kind::Spare || inputs.empty()) continue;
    if (const NodeId other = std::exchange(primary_of[inputs.front()], gate); other != kNoNode) {
      diagnostics.error(graph[gate].where,
                        fmt::format("{} is the primary of both {} and {}", graph.mention(inputs.front()),
                                    graph.mention(other), graph.mention(gate)),
                        "a unit can serve one spare gate; to use the same gate twice, give it a name");
    }
  }
}

void split_xor_gates(Graph& graph) {
  for (const NodeId id : graph.ids()) {
    if (graph.kind(id) != Kind::Xor) continue;
    const auto add = [&](Kind kind, std::initializer_list<NodeId> inputs) {
      return graph.add({.kind = kind, .where = graph[id].where}, "", inputs);
    };
    const std::vector<NodeId> inputs(graph.inputs(id).begin(), graph.inputs(id).end());
    NodeId odd = inputs.front();
    for (const NodeId next : std::span(inputs).subspan(1)) {
      const NodeId first_alone = add(Kind::And, {odd, add(Kind::Not, {next})});
      odd = add(Kind::Or, {first_alone, add(Kind::And, {add(Kind::Not, {odd}), next})});
    }
    graph[id].kind = Kind::Or;
    graph.set_inputs(id, std::array{odd});
  }
}

void split_dependencies(Graph& graph) {
  NodeMap<NodeId> relay_of(graph.size(), kNoNode);
  for (const NodeId id : graph.ids()) {
    if (graph.kind(id) != Kind::Dependency) continue;
    std::vector<NodeId> inputs(graph.inputs(id).begin(), graph.inputs(id).end());
    for (NodeId& dependent : std::span(inputs).subspan(1)) {
      if (graph.kind(dependent) == Kind::Component) continue;
      if (relay_of[dependent] == kNoNode) relay_of[dependent] = attach_relay(graph, dependent);
      dependent = relay_of[dependent];
    }
    // One coin decides for all dependents: it fails a relay, which then fails each for certain.
    const bool shares_coin = inputs.size() > 2 && graph.probability(id) != 1;
    const NodeId trigger = shares_coin ? add_relay(graph) : inputs[0];
    graph.set_inputs(id, std::array{inputs[0], shares_coin ? trigger : inputs[1]});
    const Node certain = {
        .kind = Kind::Dependency, .argument = graph.intern(Rational(1)), .where = graph[id].where};
    const std::string name(graph.name(id));
    for (const NodeId dependent : std::span(inputs).subspan(shares_coin ? 1 : 2)) {
      graph.add(certain, name, std::array{trigger, dependent});
    }
  }
}

std::vector<NodeId> order_by_height(const Graph& graph, Diagnostics& diagnostics) {
  const NodeMap<std::uint32_t> heights = HeightSearch(graph, diagnostics).run();
  std::vector<std::size_t> first(graph.size() + 1);
  for (const NodeId id : graph.ids()) ++first[heights[id] + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<NodeId> order(graph.size());
  for (const NodeId id : graph.ids()) order[first[heights[id]]++] = id;
  return order;
}

}  // namespace failtime

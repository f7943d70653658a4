#include "equiv/logic.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace failtime::equiv {
namespace {

/// Finds the one input of a spare gate that wakes each dormant element, or says why there are two.
std::optional<std::string> find_wakers(const System& system, const NodeMap<bool>& relevant,
                                       NodeMap<NodeId>& waker) {
  NodeMap<bool> claimed(system.size());
  for (const NodeId gate : system.ids()) {
    if (!relevant[gate] || system.kind(gate) != Kind::Spare) continue;
    for (const NodeId input : system.inputs(gate)) {
      if (claimed[input]) return fmt::format("{} is a shared spare", system.mention(input));
      claimed[input] = true;
      for (const NodeId member : system.activation().woken_by(input)) {
        if (std::exchange(waker[member], input) != kNoNode)
          return fmt::format("{} lies in two spare modules", system.mention(member));
      }
    }
  }
  return std::nullopt;
}

/// Whether each dormant element is reached from the top only through the input that wakes it.
std::optional<std::string> check_waking(const System& system, const NodeMap<bool>& relevant) {
  NodeMap<NodeId> waker(system.size(), kNoNode);
  if (std::optional<std::string> obstacle = find_wakers(system, relevant, waker)) return obstacle;
  // The nearest input of a spare gate on the way down from the top; a node itself if the ways differ.
  NodeMap<NodeId> entry(system.size(), kNoNode);
  entry[system.top()] = system.top();
  for (const NodeId id : system.ids() | std::views::reverse) {
    if (!relevant[id]) continue;
    const bool is_dormant =
        system.kind(id) == Kind::Component ? waits(system, id) : system.activation().starts_dormant(id);
    if (entry[id] == kNoNode || (is_dormant && (waker[id] == kNoNode || entry[id] != waker[id]))) {
      return fmt::format("{} is tied to a spare module that it is not under", system.mention(id));
    }
    for (const NodeId input : system.inputs(id)) {
      const NodeId through = system.kind(id) == Kind::Spare ? input : entry[id];
      entry[input] = entry[input] == kNoNode || entry[input] == through ? through : system.top();
    }
  }
  return std::nullopt;
}

}  // namespace

bool waits(const System& system, NodeId component) {
  const Lifetime& lifetime = system.lifetime(component);
  return system.activation().starts_dormant(component) && (lifetime.dormant || lifetime.dormancy != 1) &&
         !std::holds_alternative<law::Fixed>(lifetime.life);
}

std::optional<std::string> Logic::find_obstacle(const System& system) {
  const NodeMap<bool> relevant = find_relevant(system);
  for (const NodeId id : system.ids()) {
    const Kind kind = system.kind(id);
    if (!relevant[id]) continue;
    if (kind == Kind::Component && system.lifetime(id).transient) return system.mention(id) + " is transient";
    if (!is_dynamic(kind) || kind == Kind::Spare) continue;
    return system.name(id).empty() ? "it has " + system.mention(id)
                                   : fmt::format("{} is a {}", system.mention(id), noun(kind));
  }
  const std::vector<NodeId>& common = system.activation().common_ground();
  if (!common.empty()) return system.mention(common.front()) + " lies in two spare modules";
  return check_waking(system, relevant);
}

Logic::Logic(const System& system, Circuit& circuit, const std::function<bool(NodeId)>& is_inert)
    : system_(system), failed_(system.size()), active_(system.size(), circuit.always()) {
  const std::vector<NodeId> order = walk();
  for (const NodeId id : order) {
    if (system.kind(id) != Kind::Component) {
      std::vector<Condition> inputs;
      for (const NodeId input : system.inputs(id)) inputs.push_back(failed_[input]);
      failed_[id] = circuit.at_least(system.threshold(id), std::move(inputs));
    } else if (is_inert(id)) {
      failed_[id] = circuit.never();
    } else {
      by_name_.emplace(system.name(id), id);
      failed_[id] = circuit.failed(system.name(id));
      components_.push_back(id);
    }
  }
  find_activation(order, circuit);
}

/// Depth first, each node after its inputs. A static gate's own components come before its gates,
/// which keeps the diagram of a long chain of gates cheap to build.
std::vector<NodeId> Logic::walk() const {
  enum class Progress : std::uint8_t { Unseen, Open, Done };
  NodeMap<Progress> progress(system_.size());
  std::vector<NodeId> order;
  for (std::vector<NodeId> open = {system_.top()}; !open.empty();) {
    const NodeId id = open.back();
    if (progress[id] != Progress::Unseen) {
      if (std::exchange(progress[id], Progress::Done) == Progress::Open) order.push_back(id);
      open.pop_back();
      continue;
    }
    progress[id] = Progress::Open;
    const auto added = open.insert(open.end(), system_.inputs(id).rbegin(), system_.inputs(id).rend());
    if (!is_static_gate(system_.kind(id))) continue;
    std::stable_partition(added, open.end(),
                          [this](NodeId input) { return system_.kind(input) != Kind::Component; });
  }
  return order;
}

void Logic::find_activation(const std::vector<NodeId>& order, Circuit& circuit) {
  for (const NodeId gate : order | std::views::reverse) {
    if (system_.kind(gate) != Kind::Spare) continue;
    Condition reached = active_[gate];
    for (const NodeId input : system_.inputs(gate)) {
      for (const NodeId member : system_.activation().woken_by(input)) active_[member] = reached;
      reached = reached == circuit.always() ? failed_[input] : circuit.at_least(2, {reached, failed_[input]});
    }
  }
}

NodeId Logic::find(std::string_view name) const {
  const auto entry = by_name_.find(name);
  return entry == by_name_.end() ? kNoNode : entry->second;
}

std::vector<NodeId> find_absorbed(const System& system, const Budget& budget) {
  constexpr std::size_t kMostNodes = std::size_t{1} << 21U;
  if (Logic::find_obstacle(system)) return {};
  bdd::Manager manager(budget, kMostNodes);
  Circuit circuit(manager);
  std::vector<NodeId> absorbed;
  try {
    const Logic logic(system, circuit, [](NodeId) { return false; });
    std::unordered_set<std::string_view> deciding;
    for (const bdd::Function node : manager.nodes_of(circuit.function(logic.top())))
      deciding.insert(circuit.name_at(manager.level(node)));
    // Under a spare gate, a component may also decide when another wakes.
    NodeMap<bool> under_spare(system.size());
    for (const NodeId id : system.ids() | std::views::reverse) {
      for (const NodeId input : system.inputs(id))
        under_spare[input] = under_spare[input] || under_spare[id] || system.kind(id) == Kind::Spare;
    }
    std::ranges::copy_if(logic.components(), std::back_inserter(absorbed),
                         [&](NodeId id) { return !under_spare[id] && !deciding.contains(system.name(id)); });
  } catch (const Refusal&) {
    budget.check();  // The user's own limits still count.
  }
  return absorbed;
}

}  // namespace failtime::equiv

#include "equiv/folding.h"

#include <fmt/format.h>

#include <unordered_map>
#include <unordered_set>

#include "base/sorting.h"
#include "equiv/matching.h"
#include "eval/compile/dynamic_modules.h"
#include "eval/compile/simplify.h"

namespace failtime::equiv {
namespace {

constexpr std::size_t kSmallestFolded = 4;  // Components.

struct Stretch {
  std::uint32_t from = 0, to = 0;
};

/// When one depth-first walk from all roots enters and leaves each node, and meets it last.
struct Walk {
  explicit Walk(const System& system) : inside(system.size()), last(system.size()) {
    for (const NodeId root : system.ids() | std::views::reverse) {
      if (inside[root].from == 0) descend(system, root);
    }
    last[system.top()] = ++clock;
  }

  void descend(const System& system, NodeId root) {
    inside[root].from = ++clock;
    for (std::vector<std::pair<NodeId, std::size_t>> path = {{root, 0}}; !path.empty();) {
      const NodeId id = path.back().first;
      if (const std::size_t position = path.back().second++; position < system.inputs(id).size()) {
        const NodeId input = system.inputs(id)[position];
        last[input] = ++clock;
        if (inside[input].from != 0) continue;
        inside[input].from = clock;
        path.emplace_back(input, 0);
      } else {
        inside[id].to = ++clock;
        path.pop_back();
      }
    }
  }

  NodeMap<Stretch> inside;
  NodeMap<std::uint32_t> last;
  std::uint32_t clock = 0;
};

/// The gates below which nothing is seen, woken or restricted from outside.
NodeMap<bool> find_closed(const System& system) {
  const Walk walk(system);
  NodeMap<Stretch> reach = walk.inside;
  const auto widen = [&](NodeId id, Stretch by) {
    reach[id] = {std::min(reach[id].from, by.from), std::max(reach[id].to, by.to)};
  };
  NodeMap<bool> restricted(system.size());
  for (const NodeId id : system.ids() | std::views::reverse) {
    eval::for_each_waiter(system, id, [&](NodeId /*input*/, NodeId member) {
      widen(id, walk.inside[member]);
      widen(member, walk.inside[id]);
    });
    for (const NodeId input : system.inputs(id))
      restricted[input] = restricted[input] || restricted[id] || is_restriction(system.kind(id));
  }
  NodeMap<bool> closed(system.size());
  for (const NodeId id : system.ids()) {
    for (const NodeId input : system.inputs(id))
      widen(id, {reach[input].from, std::max(reach[input].to, walk.last[input])});
    closed[id] = has_output(system.kind(id)) && !restricted[id] && !system.activation().starts_dormant(id) &&
                 reach[id].from == walk.inside[id].from && reach[id].to == walk.inside[id].to;
  }
  return closed;
}

struct Candidates {
  std::unordered_map<std::uint32_t, NodeId> common;  // By shape.
  NodeMap<bool> foreign, observed;
};

Candidates find_candidates(const Both<System>& systems, const Both<Shapes>& shapes, std::size_t side) {
  const System& system = systems[side];
  std::unordered_set<std::uint32_t> of_other;
  for (const NodeId id : systems[1 - side].ids())
    of_other.insert({shapes[1 - side].shape[id], shapes[1 - side].fact[id]});
  const NodeMap<bool> closed = find_closed(system);
  Candidates found{{}, NodeMap<bool>(system.size()), NodeMap<bool>(system.size())};
  NodeMap<bool> agrees(system.size());
  NodeMap<bool> unknown(system.size());
  NodeMap<std::size_t> weight(system.size());
  for (const NodeId id : system.ids()) {
    const bool is_component = system.kind(id) == Kind::Component;
    const bool is_plain =
        !is_component || (!is_decided_at_start(system.lifetime(id)) && !system.lifetime(id).transient);
    const std::uint32_t fact = shapes[side].fact[id];
    agrees[id] = is_plain && (fact == Shapes::kNoFact || of_other.contains(fact));
    unknown[id] = is_plain && !of_other.contains(shapes[side].shape[id]);
    weight[id] = is_component ? 1 : 0;
    for (const NodeId input : system.inputs(id)) {
      agrees[id] = agrees[id] && agrees[input];
      unknown[id] = unknown[id] && unknown[input];
      weight[id] = std::min(weight[id] + weight[input], kSmallestFolded);
    }
    if (!closed[id] || weight[id] < kSmallestFolded) continue;
    if (agrees[id]) found.common[shapes[side].shape[id]] = id;
    found.foreign[id] = static_cast<bool>(unknown[id]);
  }
  for (const NodeId id : system.ids() | std::views::reverse) {
    for (const NodeId input : system.inputs(id))
      found.observed[input] = found.observed[input] || found.observed[id] || is_dynamic(system.kind(id));
  }
  return found;
}

bool observes_gate(const System& system) {
  return std::ranges::any_of(system.ids(), [&](NodeId id) {
    return is_dynamic(system.kind(id)) && std::ranges::any_of(system.inputs(id), [&](NodeId input) {
             return system.kind(input) != Kind::Component;
           });
  });
}

class Folder {
 public:
  explicit Folder(const System& system)
      : system_(system), names_(system.size()), gone_(system.size()), renamed_(system.size(), kNoNode) {}

  [[nodiscard]] bool is_free(NodeId id) const { return !gone_[id] && names_[id].empty(); }

  /// Marks a subtree as folded, and returns its nodes.
  std::vector<NodeId> take(NodeId root, const std::string& name) {
    names_[root] = name;
    std::vector<NodeId> nodes = {root};
    for (std::size_t next = 0; next < nodes.size(); ++next) {
      for (const NodeId input : system_.inputs(nodes[next])) {
        if (!gone_[input]) nodes.push_back(input);
        gone_[input] = true;
      }
    }
    std::ranges::sort(nodes);
    return nodes;
  }

  System cut_out(const std::vector<NodeId>& nodes) {
    System part = subsystem(system_, nodes, nodes.back(), renamed_);
    for (const NodeId id : nodes) renamed_[id] = kNoNode;
    return part;
  }

  [[nodiscard]] System rest() const {
    Graph graph = system_.blank();
    const std::uint32_t timed = graph.intern(living_by(law::Exponential{1}));
    for (const NodeId id : system_.ids()) {
      if (names_[id].empty()) {
        graph.add(system_[id], system_.name(id), system_.inputs(id));
      } else {
        graph.add({.argument = timed, .where = system_[id].where}, names_[id]);
      }
    }
    return eval::without({std::move(graph), system_.top(), system_.activation()}, gone_);
  }

 private:
  const System& system_;
  NodeMap<std::string> names_;
  NodeMap<bool> gone_;
  NodeMap<NodeId> renamed_;
};

}  // namespace

Folds fold_subtrees(Both<System>& systems, const Both<Shapes>& shapes) {
  if (std::ranges::none_of(systems, observes_gate)) return {};
  const Both<Candidates> candidates = {find_candidates(systems, shapes, 0),
                                       find_candidates(systems, shapes, 1)};
  Both<Folder> folders = {Folder(systems[0]), Folder(systems[1])};
  Folds folds;
  for (const std::size_t side : kSides) {
    for (const NodeId id : systems[side].ids() | std::views::reverse) {
      if (!folders[side].is_free(id)) continue;
      const auto own = candidates[side].common.find(shapes[side].shape[id]);
      const auto other = candidates[1 - side].common.find(shapes[side].shape[id]);
      const bool is_common = side == 0 && own != candidates[0].common.end() && own->second == id &&
                             other != candidates[1].common.end() && folders[1].is_free(other->second);
      if (!is_common && !candidates[side].foreign[id]) continue;
      if (!candidates[side].observed[id] && !(is_common && candidates[1].observed[other->second])) continue;
      const std::string name = fmt::format("\r{}", folds.size());
      folds.emplace(name, folders[side].cut_out(folders[side].take(id, name)));
      if (is_common) folders[1].take(other->second, name);
    }
  }
  if (!folds.empty()) systems = {folders[0].rest(), folders[1].rest()};
  return folds;
}

}  // namespace failtime::equiv

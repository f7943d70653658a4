#include "eval/simulation/layout.h"

#include <map>

#include "core/system/reversible.h"
#include "eval/compile/simplify.h"
#include "eval/compile/ties.h"
#include "eval/methods/distribution.h"
#include "eval/simulation/pieces.h"

namespace failtime::eval::sim {
namespace {

void cut_into_pieces(Layout::Module& module, std::size_t& count) {
  std::vector<NodeId> outputs;
  outputs.reserve(module.outputs.size());
  for (const auto& [inside, outside] : module.outputs) outputs.push_back(inside);
  for (const Piece& members : find_pieces(module.system, outputs)) {
    NodeMap<NodeId> renamed(module.system.size(), kNoNode);
    Layout::Module piece = {subsystem(module.system, members.nodes, members.outputs.front(), renamed),
                            {},
                            {},
                            count++,
                            {},
                            members.nodes};
    for (const NodeId id : module.single_points) {
      if (renamed[id] != kNoNode) piece.single_points.push_back(renamed[id]);
    }
    for (const auto& [inside, outside] : module.outputs) {
      if (std::ranges::binary_search(members.outputs, inside))
        piece.outputs.emplace_back(renamed[inside], outside);
    }
    module.pieces.push_back(std::move(piece));
  }
}

}  // namespace

Layout::Layout(const System& whole, Quantiles& inverses, const Budget& limits)
    : system(simplify(whole, Constants::None)),
      quantiles(inverses),
      budget(limits),
      is_monotone(!has_reversible(system)) {
  const Decomposition split = find_ties(system, false, NodeMap<bool>(system.size()));
  NodeMap<NodeId> inside(system.size());
  NodeMap<NodeId> renamed(system.size(), kNoNode);
  for (const Decomposition::Members& members : split.modules) {
    Module& module = modules.emplace_back(
        Module{subsystem(system, members.nodes, members.outputs.front(), renamed), {}, {}});
    for (const NodeId id : members.nodes) {
      inside[id] = std::exchange(renamed[id], kNoNode);
      if (split.single_points[id]) module.single_points.push_back(inside[id]);
    }
    for (const NodeId id : members.outputs) module.outputs.emplace_back(inside[id], id);
    budget.check_round(modules.size());
    module.number = modules_and_pieces++;
    cut_into_pieces(module, modules_and_pieces);
  }
  for (const NodeId id : system.ids()) {
    const std::uint32_t module = split.module_of[id];
    if (module == kNoModule && system.kind(id) != Kind::Component) gates.push_back(id);
    budget.check_round(index_of(id));
    if (system.kind(id) == Kind::Dependency) may_have_choices = true;
    for (Clock& clock : clocks_of(system, id)) {
      if (module != kNoModule && quantiles(clock.law)(1e-300) == 0) may_have_choices = true;
      places.push_back({module, module == kNoModule ? id : inside[id],
                        is_reversible(system, id) ? nullptr : &quantiles(clock.law)});
      clocks.push_back(std::move(clock));
    }
  }
}

std::vector<Probability<ExtendedDouble>> Layout::chances_at(const Time& time) const {
  std::map<std::pair<Law, double>, Probability<ExtendedDouble>> known;
  std::vector<Probability<ExtendedDouble>> chances;
  chances.reserve(clocks.size());
  for (const Clock& clock : clocks) {
    const auto [entry, is_new] = known.try_emplace({clock.law, clock.fastest});
    if (is_new)
      entry->second =
          Distribution<ExtendedDouble>(clock.law, budget)
              .at(time ? static_cast<ExtendedDouble>(*time) * clock.fastest : ExtendedDouble::infinity());
    chances.push_back(
        {entry->second.failed * clock.share, 1 - clock.share + entry->second.working * clock.share});
  }
  return chances;
}

}  // namespace failtime::eval::sim

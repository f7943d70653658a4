#include "eval/methods/bdd/pruning.h"

#include <algorithm>
#include <array>

#include "base/narrow.h"

namespace failtime::bdd {
namespace {

/// A diagram by itself. The constants come first, and each other node after its branches.
struct Weighed {
  Weighed(const Manager& manager, std::vector<Function> inner, std::span<const double> chances)
      : nodes(std::move(inner)) {
    nodes.insert(nodes.begin(), {Function::False, Function::True});
    branches.resize(nodes.size());
    probabilities = {0, 1};
    const auto position = [this](Function f, std::size_t below) {
      return narrow(static_cast<std::size_t>(std::ranges::lower_bound(std::span(nodes).first(below), f) -
                                             std::span(nodes).begin()));
    };
    for (std::size_t i = 2; i < nodes.size(); ++i) {
      branches[i] = {position(manager.branch(nodes[i], false), i),
                     position(manager.branch(nodes[i], true), i)};
      const double chance = chances[manager.level(nodes[i])];
      probabilities.push_back((1 - chance) * probabilities[branches[i][0]] +
                              chance * probabilities[branches[i][1]]);
    }
  }

  /// The probability of passing through each node.
  [[nodiscard]] std::vector<double> reach(const Manager& manager, std::span<const double> chances) const {
    std::vector<double> reach(nodes.size());
    reach.back() = 1;
    for (std::size_t i = nodes.size(); i-- > 2;) {
      const double chance = chances[manager.level(nodes[i])];
      reach[branches[i][0]] += reach[i] * (1 - chance);
      reach[branches[i][1]] += reach[i] * chance;
    }
    return reach;
  }

  std::vector<Function> nodes;
  std::vector<std::array<std::uint32_t, 2>> branches;
  std::vector<double> probabilities;
};

}  // namespace

double probability_of(const Manager& manager, Function f, std::span<const double> chances) {
  return is_constant(f) ? static_cast<double>(index_of(f))
                        : Weighed(manager, manager.nodes_of(f), chances).probabilities.back();
}

std::vector<double> chances_given(const Manager& manager, Function f, std::span<const double> chances) {
  std::vector<double> given(chances.begin(), chances.end());
  const Weighed diagram(manager, manager.nodes_of(f), chances);
  const std::vector<double> reach = diagram.reach(manager, chances);
  for (std::size_t i = 2; i < reach.size() && diagram.probabilities.back() > 0; ++i) {
    const std::uint32_t level = manager.level(diagram.nodes[i]);
    const double slope =
        diagram.probabilities[diagram.branches[i][1]] - diagram.probabilities[diagram.branches[i][0]];
    given[level] += reach[i] * chances[level] * (1 - chances[level]) * slope / diagram.probabilities.back();
  }
  return given;
}

Function pruned(Manager& manager, Function f, std::size_t most_nodes, std::span<const double> chances) {
  std::vector<Function> inner = manager.nodes_of(f);
  if (inner.size() <= most_nodes) return f;
  const Weighed diagram(manager, std::move(inner), chances);
  const std::size_t count = diagram.nodes.size();
  std::vector<double> worth = diagram.reach(manager, chances);
  for (std::size_t i = 2; i < count; ++i) worth[i] *= diagram.probabilities[i];
  std::vector<double> ranked(worth.begin() + 2, worth.end());
  const auto cut = ranked.begin() + static_cast<std::ptrdiff_t>(most_nodes);
  std::ranges::nth_element(ranked, cut, std::greater{});
  std::vector<Function> kept = {Function::False, Function::True};
  for (std::size_t i = 2; i < count; ++i) {
    const auto [low, high] = diagram.branches[i];
    kept.push_back(worth[i] <= *cut ? Function::False
                                    : manager.make(manager.level(diagram.nodes[i]), kept[low], kept[high]));
  }
  return kept.back();
}

}  // namespace failtime::bdd

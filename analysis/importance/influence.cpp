#include "analysis/importance/influence.h"

#include <algorithm>
#include <array>

#include "base/narrow.h"

namespace failtime::eval {
namespace {

void add_scaled(Probability<ExtendedDouble>& sum, const ExtendedDouble& factor,
                const Probability<ExtendedDouble>& chance) {
  sum.failed += factor * chance.failed;
  sum.working += factor * chance.working;
}

/// Adds to stretches of levels. A running sum would have to subtract, and lose the small values.
class StretchSums {
 public:
  explicit StretchSums(std::size_t size) : tree_(2 * size, {0, 0}) {}

  void add(std::size_t first, std::size_t end, const ExtendedDouble& factor,
           const Probability<ExtendedDouble>& chance) {
    for (first += tree_.size() / 2, end += tree_.size() / 2; first < end; first /= 2, end /= 2) {
      if (first % 2 == 1) add_scaled(tree_[first++], factor, chance);
      if (end % 2 == 1) add_scaled(tree_[--end], factor, chance);
    }
  }
  void add_to(Probability<ExtendedDouble>& sum, std::size_t level) const {
    for (std::size_t at = level + tree_.size() / 2; at > 0; at /= 2) add_scaled(sum, 1, tree_[at]);
  }

 private:
  std::vector<Probability<ExtendedDouble>> tree_;
};

class Passes {
 public:
  Passes(const bdd::Diagram& diagram, std::span<const Probability<ExtendedDouble>> chances,
         const Budget& budget)
      : diagram_(diagram), budget_(budget), nodes_(2, {narrow(chances.size()), {}}) {
    for (const std::uint32_t variable : diagram.variable_at) chances_.push_back(chances[variable]);
    const bdd::Manager& manager = diagram.manager;
    std::vector<std::uint32_t> numbers(manager.size());
    numbers[index_of(bdd::Function::True)] = 1;
    for (const bdd::Function f : manager.nodes_of(diagram.upper)) {
      numbers[index_of(f)] = narrow(nodes_.size());
      nodes_.push_back(
          {manager.level(f),
           {numbers[index_of(manager.branch(f, false))], numbers[index_of(manager.branch(f, true))]}});
    }
    root_ = numbers[index_of(diagram.upper)];
  }

  Influences run(const std::vector<bool>& is_binate) && {
    const std::vector<Probability<ExtendedDouble>> values = go_up<ExtendedDouble>(chances_);
    Influences result = {values[root_], std::vector<Influence>(chances_.size(), {{0, 0}, {0, 0}, {}})};
    StretchSums skipping(chances_.size());
    reach_.resize(nodes_.size());
    reach_[root_] = 1;
    skipping.add(0, nodes_[root_].level, 1, values[root_]);
    for (std::size_t i = nodes_.size(); i-- > 2;) {
      budget_.check_round(i);
      const auto& [level, next] = nodes_[i];
      Influence& influence = result.of_variables[diagram_.variable_at[level]];
      add_scaled(influence.if_working, reach_[i], values[next[0]]);
      add_scaled(influence.if_failed, reach_[i], values[next[1]]);
      for (const auto& [child, weight] :
           {std::pair(next[0], chances_[level].working), std::pair(next[1], chances_[level].failed)}) {
        reach_[child] += reach_[i] * weight;
        skipping.add(level + std::size_t{1}, nodes_[child].level, reach_[i] * weight, values[child]);
      }
    }
    std::vector<Estimate> slopes = slopes_from(values);
    std::vector<Estimate> finer;
    for (std::size_t level = 0; level < slopes.size(); ++level) {
      // The chances are doubles. Their rounding is harmless only where a failure always pulls the same way.
      if (is_binate[diagram_.variable_at[level]]) {
        slopes[level].error *= 4;
      } else if (!slopes[level].is_sharp()) {
        if (finer.empty()) finer = slopes_from(go_up<BigFloat>(precise_chances()));
        slopes[level] = finer[level];
      }
    }
    for (std::size_t level = 0; level < chances_.size(); ++level) {
      Influence& influence = result.of_variables[diagram_.variable_at[level]];
      skipping.add_to(influence.if_working, level);
      skipping.add_to(influence.if_failed, level);
      influence.slope = slopes[level];
    }
    return result;
  }

 private:
  struct Node {
    std::uint32_t level;
    std::array<std::uint32_t, 2> next;
  };

  /// They add up to 1 exactly, so that what is equal cancels.
  [[nodiscard]] std::vector<Probability<BigFloat>> precise_chances() const {
    std::vector<Probability<BigFloat>> precise;
    for (const auto& [failed, working] : chances_) {
      const BigFloat rare = to_big_float(std::min(failed, working));
      precise.push_back(failed < working ? Probability<BigFloat>{rare, 1 - rare}
                                         : Probability<BigFloat>{1 - rare, rare});
    }
    return precise;
  }

  template <class Real>
  [[nodiscard]] std::vector<Probability<Real>> go_up(const std::vector<Probability<Real>>& chances) const {
    budget_.check_room(nodes_.size() * sizeof(Probability<Real>));
    std::vector<Probability<Real>> values = {{0, 1}, {1, 0}};
    values.reserve(nodes_.size());
    for (const auto& [level, next] : std::span(nodes_).subspan(2)) {
      budget_.check_round(values.size());
      const auto& [failed, working] = chances[level];
      values.push_back({working * values[next[0]].failed + failed * values[next[1]].failed,
                        working * values[next[0]].working + failed * values[next[1]].working});
    }
    return values;
  }

  template <class Real>
  [[nodiscard]] std::vector<Estimate> slopes_from(const std::vector<Probability<Real>>& values) const {
    const double noise =
        static_cast<double>(Real::epsilon()) * 4 * std::sqrt(static_cast<double>(chances_.size()));
    std::vector<Estimate> slopes(chances_.size());
    for (std::size_t i = 2; i < nodes_.size(); ++i) {
      budget_.check_round(i);
      Estimate term = difference(values[nodes_[i].next[1]], values[nodes_[i].next[0]], noise);
      term.error += abs(term.value) * 1e-14;  // Under negation the terms can cancel too.
      slopes[nodes_[i].level] = slopes[nodes_[i].level] + term * Estimate{reach_[i]};
    }
    return slopes;
  }

  const bdd::Diagram& diagram_;
  const Budget& budget_;
  std::vector<Probability<ExtendedDouble>> chances_;  // For each level.
  std::vector<Node> nodes_;                           // The constants, and then each after its branches.
  std::vector<ExtendedDouble> reach_;
  std::uint32_t root_;
};

/// For each variable, whether the root sees it both plain and negated.
std::vector<bool> find_binate(const bdd::Circuit& circuit) {
  std::vector<bool> is_seen(2 * circuit.signals.size());
  std::vector<bool> is_binate(circuit.variables.size());
  is_seen[circuit.root] = true;
  for (std::size_t literal = is_seen.size(); literal-- > 0;) {
    if (!is_seen[literal]) continue;
    const bdd::Circuit::Signal& signal = circuit.signals[literal / 2];
    if (!signal.is_gate() && is_seen[literal ^ 1U]) is_binate[signal.variable] = true;
    for (const bdd::Circuit::Literal input : signal.inputs) is_seen[input ^ (literal % 2)] = true;
  }
  return is_binate;
}

}  // namespace

Influences find_influences(const bdd::Circuit& circuit, const bdd::Diagram& diagram,
                           std::span<const Probability<ExtendedDouble>> chances, const Budget& budget) {
  return Passes(diagram, chances, budget).run(find_binate(circuit));
}

}  // namespace failtime::eval

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "support/naive_repair.h"

namespace failtime::test {
namespace {

/// For an event its phase, for a pand its count, for a spare gate the position in use; then each inspection's
/// phase and flag.
using World = std::vector<int>;

class RepairChain {
 public:
  explicit RepairChain(const RepairTree& tree) : tree_(tree), count_(tree.elements.size()) {
    number(World(count_ + 2 * tree.inspections.size()));
    for (std::size_t from = 0; from < worlds_.size(); ++from) expand(from, World(worlds_[from]));
  }

  /// The chances of the states, and last the integrals of being up, of being down, and of failing.
  [[nodiscard]] std::vector<double> start() const {
    std::vector<double> values(worlds_.size() + 3);
    values[0] = 1;
    return values;
  }

  /// A quarter of a time unit by Taylor's series, and then the inspections that are due.
  void advance(std::vector<double>& values, int quarter, bool stops) const {
    for (int piece = 0; piece < 2; ++piece) {
      std::vector<double> term = values;
      for (int order = 1; order < 24; ++order) {
        term = derivative(term, stops);
        for (std::size_t i = 0; i < values.size(); ++i) values[i] += term[i] *= 0.125 / order;
      }
    }
    for (std::size_t i = 0; i < tree_.inspections.size(); ++i) {
      if (tree_.inspections[i].phases > 0 || quarter % static_cast<int>(4 * tree_.inspections[i].value) != 0)
        continue;
      const std::vector<double> before = values;
      std::fill_n(values.begin(), worlds_.size(), 0.0);
      for (std::size_t state = 0; state < worlds_.size(); ++state)
        values[stops && down_[state] ? state : struck_[state][i]] += before[state];
    }
  }

  [[nodiscard]] double chance(const std::vector<double>& values, bool is_down) const {
    double sum = 0;
    for (std::size_t state = 0; state < worlds_.size(); ++state)
      sum += down_[state] == is_down ? values[state] : 0;
    return sum;
  }

 private:
  struct Move {
    std::size_t from, to;
    double rate;
  };

  [[nodiscard]] std::vector<double> derivative(const std::vector<double>& values, bool stops) const {
    std::vector<double> change(values.size());
    for (const auto& [from, to, rate] : moves_) {
      if (stops && down_[from]) continue;
      change[from] -= rate * values[from];
      change[to] += rate * values[from];
      if (down_[to] && !down_[from]) change.back() += rate * values[from];
    }
    change[worlds_.size()] = chance(values, false);
    change[worlds_.size() + 1] = chance(values, true);
    return change;
  }

  [[nodiscard]] bool failed(const World& world, std::size_t id) const {
    const RepairTree::Element& element = tree_.elements[id];
    if (element.gate.empty()) return world[id] == element.phases;
    if (element.gate != "vot") return world[id] == std::ssize(element.inputs);
    return static_cast<std::size_t>(std::ranges::count_if(
               element.inputs, [&](std::size_t input) { return failed(world, input); })) >= element.needed;
  }

  [[nodiscard]] bool is_used(const World& world, std::size_t id, std::size_t except) const {
    for (std::size_t gate = 0; gate < count_; ++gate) {
      const RepairTree::Element& element = tree_.elements[gate];
      if (gate != except && element.gate == "wsp" && !failed(world, gate) &&
          element.inputs[static_cast<std::size_t>(world[gate])] == id)
        return true;
    }
    return false;
  }

  [[nodiscard]] bool is_active(const World& world, std::size_t id) const {
    for (std::size_t gate = 0; gate < count_; ++gate) {
      if (std::ranges::count(tree_.elements[gate].inputs, id) == 0) continue;
      return tree_.elements[gate].gate == "wsp" ? is_used(world, id, count_) : is_active(world, gate);
    }
    return true;
  }

  /// The gates and flags after events have changed.
  [[nodiscard]] World settled(const World& before, World after) const {
    for (std::size_t round = 0; round < 3 * count_; ++round) {
      const std::size_t gate = round % count_;
      const std::vector<std::size_t>& inputs = tree_.elements[gate].inputs;
      if (tree_.elements[gate].gate != "wsp") continue;
      after[gate] = static_cast<int>(
          std::ranges::find_if(
              inputs, [&](std::size_t id) { return !failed(after, id) && !is_used(after, id, gate); }) -
          inputs.begin());
    }
    for (std::size_t gate = 0; gate < count_; ++gate) {
      for (int position = 0;
           tree_.elements[gate].gate == "pand" && position < std::ssize(tree_.elements[gate].inputs);
           ++position) {
        const std::size_t input = tree_.elements[gate].inputs[static_cast<std::size_t>(position)];
        if (!failed(after, input)) after[gate] = std::min(after[gate], position);
        if (failed(after, input) && !failed(before, input) && after[gate] == position) ++after[gate];
      }
    }
    for (std::size_t i = 0; i < tree_.inspections.size(); ++i) {
      for (const std::size_t id : tree_.inspections[i].listed) {
        const bool is_noticed = tree_.elements[id].gate.empty() && after[id] > before[id] &&
                                after[id] == tree_.elements[id].interval;
        if (is_noticed || (failed(after, id) && !failed(before, id))) after[count_ + 2 * i + 1] = 1;
      }
    }
    return after;
  }

  [[nodiscard]] World inspected(const World& before, std::size_t inspection) const {
    World world = before;
    world[count_ + 2 * inspection] = world[count_ + 2 * inspection + 1] = 0;
    for (const std::size_t id : tree_.inspections[inspection].listed) {
      if (before[count_ + 2 * inspection + 1] == 1 && tree_.elements[id].gate.empty()) world[id] = 0;
    }
    return settled(before, world);
  }

  std::size_t number(const World& world) {
    const auto [entry, is_new] = numbers_.try_emplace(world, worlds_.size());
    if (is_new) {
      worlds_.push_back(world);
      down_.push_back(failed(world, count_ - 1));
    }
    return entry->second;
  }

  void expand(std::size_t from, const World& world) {
    for (std::size_t id = 0; id < count_; ++id) {
      const RepairTree::Element& event = tree_.elements[id];
      const double rate =
          failed(world, id) ? event.repair : event.rate * (is_active(world, id) ? 1 : event.dormancy);
      if (!event.gate.empty() || rate == 0) continue;
      World next = world;
      next[id] = failed(world, id) ? 0 : world[id] + 1;
      moves_.push_back({from, number(settled(world, next)), rate});
    }
    struck_.emplace_back();
    for (std::size_t i = 0; i < tree_.inspections.size(); ++i) {
      World next = world;
      const bool is_due = ++next[count_ + 2 * i] >= tree_.inspections[i].phases;
      struck_.back().push_back(number(is_due ? inspected(world, i) : next));
      if (tree_.inspections[i].phases > 0)
        moves_.push_back({from, struck_.back().back(), tree_.inspections[i].value});
    }
  }

  const RepairTree& tree_;
  std::size_t count_;
  std::vector<World> worlds_;
  std::map<World, std::size_t> numbers_;
  std::vector<bool> down_;
  std::vector<Move> moves_;
  std::vector<std::vector<std::size_t>> struck_;
};

std::size_t add_element(RepairTree& tree, RepairTree::Element element) {
  tree.elements.push_back(std::move(element));
  return tree.elements.size() - 1;
}

std::size_t add_event(RepairTree& tree, Dice& dice) {
  const int phases = dice.pick<int>({1, 1, 1, 2});
  return add_element(tree, {"",
                            {},
                            1,
                            phases,
                            phases > 1 ? dice.pick<int>({0, 1}) : 0,
                            dice.pick<double>({1, 1, 0.5}),
                            dice.pick<double>({0, 1, 1, 1, 2}),
                            dice.pick<double>({0, 0.5, 0.5})});
}

void add_inspections(RepairTree& tree, Dice& dice) {
  for (auto count = dice.pick<std::size_t>({0, 0, 1, 1, 2}); count-- > 0;) {
    RepairTree::Inspection inspection = {dice.pick<int>({0, 0, 1, 2}), dice.pick<double>({1, 2}), {}};
    for (std::size_t id = 0; id < tree.elements.size(); ++id) {
      if (dice.below(tree.elements[id].gate.empty() ? 2 : 5) > 0) continue;
      inspection.listed.push_back(id);
      tree.elements[id].repair = 0;
    }
    if (!inspection.listed.empty()) tree.inspections.push_back(std::move(inspection));
  }
}

}  // namespace

std::string RepairTree::as_galileo() const {
  std::string text = fmt::format("toplevel E{};\n", elements.size() - 1);
  const auto add_list = [&text](const std::vector<std::size_t>& ids) {
    for (const std::size_t id : ids) text += fmt::format(" E{}", id);
    text += ";\n";
  };
  for (std::size_t id = 0; id < elements.size(); ++id) {
    const Element& each = elements[id];
    text += each.gate.empty() ? fmt::format("E{} lambda={} phases={} interval={} dorm={} repair={}", id,
                                            each.rate, each.phases, each.interval, each.dormancy, each.repair)
                              : fmt::format("E{} {}{}", id, each.gate,
                                            each.gate == "vot" ? std::to_string(each.needed) : "");
    add_list(each.inputs);
  }
  for (std::size_t i = 0; i < inspections.size(); ++i) {
    text +=
        fmt::format("I{} {}insp{}", i, inspections[i].phases > 0 ? std::to_string(inspections[i].phases) : "",
                    inspections[i].value);
    add_list(inspections[i].listed);
  }
  return text;
}

RepairTree random_repair_tree(Dice& dice) {
  RepairTree tree;
  std::vector<std::size_t> free;
  const auto spare_gates = dice.pick<std::size_t>({0, 0, 1, 1, 2});
  const auto unit = [&] {
    if (dice.below(4) > 0) return add_event(tree, dice);
    return add_element(tree, {"vot", {add_event(tree, dice), add_event(tree, dice)}, 1 + dice.below(2)});
  };
  std::vector<std::size_t> units;
  units.reserve(spare_gates + 1);
  free.reserve(spare_gates);
  for (std::size_t i = 0; spare_gates > 0 && i <= spare_gates; ++i)
    units.push_back(spare_gates == 1 ? unit() : add_event(tree, dice));
  for (std::size_t i = 0; i < spare_gates; ++i)
    free.push_back(add_element(tree, {"wsp", {units[i], units.back()}}));
  for (std::size_t count = (spare_gates > 0 ? 1 : 3) + dice.below(2); count-- > 0;)
    free.push_back(add_event(tree, dice));
  std::vector<std::size_t> unused = free;
  for (std::size_t count = 1 + dice.below(3); count-- > 0;) {
    std::vector<std::size_t> inputs = count == 0 ? unused : std::vector<std::size_t>();
    while (inputs.size() < 2) {
      const std::size_t input = free[dice.below(free.size())];
      if (std::ranges::count(inputs, input) == 0) inputs.push_back(input);
    }
    std::erase_if(unused, [&](std::size_t id) { return std::ranges::count(inputs, id) > 0; });
    free.push_back(
        add_element(tree, {dice.below(4) == 0 ? "pand" : "vot", inputs, 1 + dice.below(inputs.size())}));
    unused.push_back(free.back());
  }
  add_inspections(tree, dice);
  return tree;
}

RepairResults solve_naively(const RepairTree& tree, double time) {
  constexpr int kQuarters = 480;
  constexpr int kCycle = 8;
  const RepairChain chain(tree);
  RepairResults results{};
  std::vector<double> stopped = chain.start();
  std::vector<double> running = chain.start();
  const std::size_t up = stopped.size() - 3;
  for (int quarter = 1; quarter <= kQuarters; ++quarter) {
    chain.advance(stopped, quarter, true);
    chain.advance(running, quarter, false);
    if (quarter == 4 * time)
      results = {chain.chance(stopped, true), chain.chance(running, true), 0, 0, 0, false};
    if (quarter % kCycle != 0) continue;
    const double down = std::exchange(running[up + 1], 0) / 2;
    const double frequency = std::exchange(running[up + 2], 0) / 2;
    results.has_settled =
        std::abs(down - results.long_unavailability) + std::abs(frequency - results.frequency) < 1e-13;
    results.long_unavailability = down;
    results.frequency = frequency;
  }
  results.mttf = chain.chance(stopped, false) < 1e-11 ? stopped[up] : -1;
  return results;
}

}  // namespace failtime::test

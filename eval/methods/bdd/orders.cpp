#include "eval/methods/bdd/orders.h"

#include <algorithm>
#include <ranges>
#include <span>

#include "base/narrow.h"

namespace failtime::bdd {
namespace {

using Keys = std::vector<double>;

/// As a depth-first walk meets the variables, with the inputs of each gate taken by rising key.
Order walk(const Circuit& circuit, const Keys& keys) {
  Order order;
  std::vector<bool> seen(circuit.signals.size());
  std::vector<bool> placed(circuit.variables.size());
  for (std::vector<std::uint32_t> open = {circuit.root / 2}; !open.empty();) {
    const std::uint32_t number = open.back();
    open.pop_back();
    if (seen[number]) continue;
    seen[number] = true;
    const Circuit::Signal& signal = circuit.signals[number];
    if (!signal.is_gate() && !placed[signal.variable]) order.push_back(signal.variable);
    if (!signal.is_gate()) placed[signal.variable] = true;
    for (const Circuit::Literal input : signal.inputs | std::views::reverse) open.push_back(input / 2);
    if (signal.table) continue;
    std::ranges::stable_sort(std::span(open).last(signal.inputs.size()), std::greater{},
                             [&](std::uint32_t each) { return keys[each]; });
  }
  for (std::uint32_t variable = 0; variable < placed.size(); ++variable) {
    if (!placed[variable]) order.push_back(variable);
  }
  return order;
}

Keys tree_sizes(const Circuit& circuit) {
  Keys sizes;
  for (const Circuit::Signal& signal : circuit.signals) {
    double size = signal.is_gate() ? 0 : 1;
    for (const Circuit::Literal input : signal.inputs) size += sizes[input / 2];
    sizes.push_back(size);
  }
  return sizes;
}

Keys fan_outs(const Circuit& circuit) {
  Keys uses(circuit.signals.size());
  for (const Circuit::Signal& signal : circuit.signals) {
    for (const Circuit::Literal input : signal.inputs) ++uses[input / 2];
  }
  return uses;
}

Keys heights(const Circuit& circuit) {
  Keys heights;
  for (const Circuit::Signal& signal : circuit.signals) {
    double height = 0;
    for (const Circuit::Literal input : signal.inputs) height = std::max(height, heights[input / 2] + 1);
    heights.push_back(height);
  }
  return heights;
}

Keys negated(Keys keys) {
  for (double& key : keys) key = -key;
  return keys;
}

/// Each signal moves towards the centre of its inputs and of the gates that list it, again and again.
Order gathered(const Circuit& circuit, Order order) {
  constexpr int kRounds = 30;
  Keys places(circuit.signals.size());
  Keys ranks(order.size());
  const Keys uses = fan_outs(circuit);
  for (int round = 0; round < kRounds; ++round) {
    for (std::size_t i = 0; i < order.size(); ++i) ranks[order[i]] = static_cast<double>(i);
    for (std::size_t i = 0; i < places.size(); ++i) {
      const Circuit::Signal& signal = circuit.signals[i];
      places[i] = signal.is_gate() ? 0 : ranks[signal.variable];
      for (const Circuit::Literal input : signal.inputs)
        places[i] += places[input / 2] / static_cast<double>(signal.inputs.size());
    }
    for (std::size_t i = places.size(); i-- > 0;) {
      const Circuit::Signal& signal = circuit.signals[i];
      places[i] /= 1 + uses[i];
      for (const Circuit::Literal input : signal.inputs) places[input / 2] += places[i];
      if (!signal.is_gate()) ranks[signal.variable] = places[i];
    }
    std::ranges::stable_sort(order, {}, [&](std::uint32_t variable) { return ranks[variable]; });
  }
  return order;
}

/// Minato's weights: the root has 1, and each gate shares its own among the inputs that are left. The
/// heaviest variable is next.
Order by_weight(const Circuit& circuit) {
  Order order;
  std::vector<bool> placed(circuit.variables.size());
  std::vector<std::ptrdiff_t> left(circuit.signals.size());
  while (order.size() < placed.size()) {
    for (std::size_t i = 0; i < left.size(); ++i) {
      const Circuit::Signal& signal = circuit.signals[i];
      left[i] =
          std::ranges::count_if(signal.inputs, [&](Circuit::Literal input) { return left[input / 2] > 0; });
      if (!signal.is_gate() && !placed[signal.variable]) left[i] = 1;
    }
    Keys weights(left.size());
    Keys own(placed.size());
    for (const std::uint32_t variable : order) own[variable] = -1;
    weights[circuit.root / 2] = 1;
    for (std::size_t i = left.size(); i-- > 0;) {
      if (left[i] == 0) continue;
      const Circuit::Signal& signal = circuit.signals[i];
      for (const Circuit::Literal input : signal.inputs)
        weights[input / 2] += weights[i] / static_cast<double>(left[i]);
      if (!signal.is_gate()) own[signal.variable] += weights[i];
    }
    order.push_back(narrow(static_cast<std::size_t>(std::ranges::max_element(own) - own.begin())));
    placed[order.back()] = true;
  }
  return order;
}

}  // namespace

Order find_order(const Circuit& circuit, Rule rule) {
  constexpr std::size_t kMostWeighings = 50'000'000;
  switch (rule) {
    case Rule::SmallFirst:
      return walk(circuit, tree_sizes(circuit));
    case Rule::DeepFirst:
      return walk(circuit, negated(heights(circuit)));
    case Rule::Weight:
      if (circuit.variables.size() * circuit.signals.size() <= kMostWeighings) return by_weight(circuit);
      return walk(circuit, Keys(circuit.signals.size()));
    case Rule::SharedFirst:
      return walk(circuit, negated(fan_outs(circuit)));
    default:
      return gathered(circuit, walk(circuit, tree_sizes(circuit)));
  }
}

}  // namespace failtime::bdd

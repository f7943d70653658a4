#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <vector>

#include "support/tree.h"

namespace failtime::test {

struct Local {
  bool failed = false, safe = false, active = false;
  std::size_t position = 0;  // The input in use, or the phase.
  auto operator<=>(const Local&) const = default;
};
using Situation = std::vector<Local>;

/// The rules of the format.
class Rules {
 public:
  explicit Rules(const Tree& tree) : elements(tree.elements), top(tree.top) {
    for (std::size_t i = elements.size(); i-- > 0;) {
      if (elements[i].type == Type::Dependency) split(i);
    }
    std::vector<std::size_t> heights;
    for (const Element& element : elements) {
      std::size_t height = 0;
      for (const std::size_t input : element.inputs) height = std::max(height, heights[input] + 1);
      lowest_first_.push_back(heights.size());
      regions_.push_back(region_of(heights.size()));
      heights.push_back(height);
    }
    std::ranges::stable_sort(lowest_first_, {}, [&](std::size_t i) { return heights[i]; });
  }

  [[nodiscard]] Situation start() const {
    Situation now(elements.size(), Local{.active = true});
    for (const Element& gate : elements) {
      if (gate.type != Type::Spare) continue;
      for (const std::size_t input : gate.inputs) {
        for (const std::size_t member : regions_[input]) now[member].active = false;
      }
    }
    if (elements[top].type != Type::Spare) {
      for (const std::size_t member : regions_[top]) now[member].active = true;
    }
    activate(now);
    return now;
  }

  [[nodiscard]] std::optional<Situation> step(const Situation& before, std::size_t event) const {
    Situation now = before;
    now[event].failed = true;
    for (const std::size_t gate : lowest_first_) {
      if (!now[gate].failed && !evaluate(gate, before, now)) return std::nullopt;
    }
    if (elements[event].transient && !now[top].failed) return std::nullopt;
    activate(now);
    return now;
  }

  std::vector<Element> elements;
  std::size_t top;

 private:
  void split(std::size_t index) {
    const Element whole = elements[index];
    const bool one_coin = whole.probability < 1 && whole.inputs.size() > 2;
    const std::size_t trigger = one_coin ? elements.size() : whole.inputs[0];
    elements[index] = {};
    if (one_coin) {
      elements.emplace_back();
      elements.push_back(
          {.type = Type::Dependency, .inputs = {whole.inputs[0], trigger}, .probability = whole.probability});
    }
    for (std::size_t i = 1; i < whole.inputs.size(); ++i) {
      elements.push_back({.type = Type::Dependency,
                          .inputs = {trigger, whole.inputs[i]},
                          .probability = one_coin ? 1 : whole.probability});
    }
  }

  [[nodiscard]] std::set<std::size_t> region_of(std::size_t element) const {
    std::set<std::size_t> region = {element};
    for (std::size_t size = 0; size < region.size();) {
      size = region.size();
      for (std::size_t gate = 0; gate < elements.size(); ++gate) {
        if (elements[gate].type >= Type::Spare) continue;
        for (const std::size_t input : elements[gate].inputs) {
          if (region.contains(gate)) region.insert(input);
          if (region.contains(input) && elements[input].type != Type::Spare) region.insert(gate);
        }
      }
    }
    return region;
  }

  void activate(Situation& now) const {
    for (Situation before; before != now;) {
      before = now;
      for (std::size_t gate = 0; gate < elements.size(); ++gate) {
        if (elements[gate].type != Type::Spare || !now[gate].active || now[gate].failed) continue;
        for (const std::size_t member : regions_[elements[gate].inputs[now[gate].position]])
          now[member].active = true;
      }
    }
  }

  [[nodiscard]] bool is_in_use(const Situation& now, std::size_t spare) const {
    for (std::size_t gate = 0; gate < elements.size(); ++gate) {
      if (elements[gate].type == Type::Spare && elements[gate].inputs[now[gate].position] == spare)
        return true;
    }
    return false;
  }

  void claim(std::size_t gate, Situation& now) const {
    const std::vector<std::size_t>& inputs = elements[gate].inputs;
    if (!now[inputs[now[gate].position]].failed) return;
    const auto free = std::ranges::find_if(
        inputs, [&](std::size_t spare) { return !now[spare].failed && !is_in_use(now, spare); });
    now[gate].failed = free == inputs.end();
    if (free != inputs.end()) now[gate].position = static_cast<std::size_t>(free - inputs.begin());
  }

  /// False if a restriction is violated.
  bool evaluate(std::size_t index, const Situation& before, Situation& now) const {
    const Element& gate = elements[index];
    const auto count_in = [&](const Situation& when) {
      return static_cast<std::size_t>(
          std::ranges::count_if(gate.inputs, [&](std::size_t input) { return when[input].failed; }));
    };
    const std::size_t count = count_in(now);
    const bool tie = gate.exclusive && count > count_in(before) + 1;
    const bool in_order =
        std::ranges::is_partitioned(gate.inputs, [&](std::size_t input) { return now[input].failed; });
    Local& own = now[index];
    switch (gate.type) {
      case Type::And:
        own.failed = count == gate.inputs.size();
        break;
      case Type::Or:
        own.failed = count > 0;
        break;
      case Type::Vote:
        own.failed = count >= gate.needed;
        break;
      case Type::Pand:
        own.safe = own.safe || tie || !in_order;
        own.failed = !own.safe && count == gate.inputs.size();
        break;
      case Type::Por:
        own.safe = own.safe || tie || (count > 0 && !now[gate.inputs[0]].failed);
        own.failed = !own.safe && count > 0;
        break;
      case Type::Spare:
        claim(index, now);
        break;
      case Type::Seq:
        return in_order;
      case Type::Mutex:
        return count <= 1;
      default:
        break;
    }
    return true;
  }

  std::vector<std::size_t> lowest_first_;
  std::vector<std::set<std::size_t>> regions_;
};

}  // namespace failtime::test

#include "support/naive_solver.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace failtime::test {
namespace {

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

using Branches = std::vector<std::pair<std::size_t, double>>;

struct Vertex {
  bool failed = false;
  std::vector<Branches> options;  // If there are any, no time passes.
  Branches rates;
};

struct TooMany {};

/// The states, each after all that follow it.
class Space {
 public:
  Space(const Tree& tree, std::size_t most_states) : rules_(tree), most_states_(most_states) {
    visit(rules_.start());
  }

  std::vector<Vertex> vertices;

 private:
  std::size_t visit(const Situation& now) {
    if (const auto known = numbers_.find(now); known != numbers_.end()) return known->second;
    if (vertices.size() > most_states_) throw TooMany();
    Vertex vertex;
    vertex.failed = now[rules_.top].failed;
    for (std::size_t i = 0; i < now.size() && !vertex.failed; ++i) add_option(now, i, vertex);
    for (std::size_t i = 0; i < now.size() && !vertex.failed && vertex.options.empty(); ++i)
      add_rates(now, i, vertex);
    vertices.push_back(vertex);
    return numbers_[now] = vertices.size() - 1;
  }

  void add_option(const Situation& now, std::size_t index, Vertex& vertex) {
    const Element& element = rules_.elements[index];
    const bool is_dependency = element.type == Type::Dependency;
    const std::size_t victim = is_dependency ? element.inputs[1] : index;
    const bool triggered =
        is_dependency ? now[element.inputs[0]].failed : element.type == Type::Event && element.rate < 0;
    if (!triggered || now[victim].failed || now[index].safe) return;
    const std::optional<Situation> next = rules_.step(now, victim);
    if (next) vertex.options.push_back(with_chance(now, index, *next, 1));
  }

  Branches with_chance(Situation now, std::size_t index, const Situation& next, double weight) {
    const double probability = rules_.elements[index].probability;
    Branches branches = {{visit(next), weight * probability}};
    now[index].safe = true;
    if (probability < 1) branches.emplace_back(visit(now), weight * (1 - probability));
    return branches;
  }

  void add_rates(Situation now, std::size_t index, Vertex& vertex) {
    const Element& event = rules_.elements[index];
    const double rate = now[index].active ? event.rate : event.rate * event.dormancy;
    if (event.type != Type::Event || rate <= 0 || now[index].failed || now[index].safe) return;
    const std::optional<Situation> next = rules_.step(now, index);
    if (!next || (event.transient && !(*next)[rules_.top].failed)) return;
    if (now[index].position + 1 < static_cast<std::size_t>(event.phases)) {
      ++now[index].position;
      vertex.rates.emplace_back(visit(now), rate);
    } else {
      std::ranges::copy(with_chance(now, index, *next, rate), std::back_inserter(vertex.rates));
    }
  }

  Rules rules_;
  std::size_t most_states_;
  std::map<Situation, std::size_t> numbers_;
};

using Values = std::vector<double>;

double weighted(const Branches& branches, const Values& values) {
  double sum = 0;
  for (const auto& [target, weight] : branches) sum += weight * values[target];
  return sum;
}

double total_rate(const Vertex& vertex) {
  double sum = 0;
  for (const auto& branch : vertex.rates) sum += branch.second;
  return sum;
}

/// Fills in the values from the ends backwards; `timed` gives those of the states in which time passes.
template <class Timed>
void sweep(const std::vector<Vertex>& vertices, bool largest, Values& values, Timed timed) {
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const std::vector<Branches>& options = vertices[i].options;
    double value = options.empty() ? timed(i) : weighted(options[0], values);
    for (const Branches& option : options) {
      value = largest ? std::max(value, weighted(option, values)) : std::min(value, weighted(option, values));
    }
    values[i] = value;
  }
}

/// The classical Runge-Kutta method on the equations for the time that is left.
double failed_by(const std::vector<Vertex>& vertices, double time, bool largest) {
  constexpr int kSteps = 300;
  Values values(vertices.size());
  sweep(vertices, largest, values, [&](std::size_t i) { return vertices[i].failed ? 1.0 : 0.0; });
  Values trial(values.size());
  for (int step = 0; step < kSteps && time > 0; ++step) {
    const double h =
        time * (2 * step + 1) / (kSteps * kSteps);  // Short at first, where the values are small.
    Values slope(values.size());
    Values sum(values.size());
    for (const auto& stage : {std::pair(0.0, 1), {0.5, 2}, {0.5, 2}, {1.0, 1}}) {
      sweep(vertices, largest, trial, [&](std::size_t i) { return values[i] + stage.first * h * slope[i]; });
      for (std::size_t i = 0; i < values.size(); ++i) {
        slope[i] = weighted(vertices[i].rates, trial) - total_rate(vertices[i]) * trial[i];
        sum[i] += stage.second * slope[i];
      }
    }
    sweep(vertices, largest, values, [&](std::size_t i) { return values[i] + h * sum[i] / 6; });
  }
  return values.back();
}

}  // namespace

std::optional<NaiveResult> solve_naively(const Tree& tree, double time, std::size_t most_states) {
  std::vector<Vertex> vertices;
  try {
    vertices = Space(tree, most_states).vertices;
  } catch (const TooMany&) {
    return std::nullopt;
  }
  NaiveResult result{};
  for (const std::size_t end : {0U, 1U}) {
    result.at_start.at(end) = failed_by(vertices, 0, end == 0);
    result.at_time.at(end) = failed_by(vertices, time, end == 0);
    Values values(vertices.size());
    sweep(vertices, end == 0, values, [&](std::size_t i) {
      if (vertices[i].rates.empty()) return vertices[i].failed ? 1.0 : 0.0;
      return weighted(vertices[i].rates, values) / total_rate(vertices[i]);
    });
    result.in_the_end.at(end) = values.back();
    sweep(vertices, end == 1, values, [&](std::size_t i) {
      if (vertices[i].rates.empty()) return vertices[i].failed ? 0.0 : HUGE_VAL;
      return (1 + weighted(vertices[i].rates, values)) / total_rate(vertices[i]);
    });
    result.mttf.at(end) = values.back();
  }
  return result;
}

}  // namespace failtime::test

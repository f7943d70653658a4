#include <algorithm>
#include <cmath>
#include <map>

#include "support/naive_solver.h"
#include "support/rules.h"

namespace failtime::test {
namespace {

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
    if (!next) return;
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

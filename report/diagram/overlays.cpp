#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "core/repair.h"
#include "core/shape.h"
#include "core/spelling.h"
#include "report/diagram/captions.h"
#include "report/diagram/sketcher.h"
#include "report/evaluation.h"
#include "report/importance.h"

namespace failtime::report::diagram {
namespace {

constexpr int kChanceDigits = 4;

struct Shade {
  double from;
  drawing::Colour fill;
  const char* meaning;
};
constexpr std::array kShades = std::to_array<Shade>({{0, drawing::white, "below 0.001"},
                                                     {0.001, 0xfff3d6, "from 0.001"},
                                                     {0.01, 0xfedc9a, "from 0.01"},
                                                     {0.1, 0xfdb56d, "from 0.1"},
                                                     {0.5, 0xf4845f, "from 0.5"}});
constexpr drawing::Colour kFailedFill = 0xf59f93, kDifferentFill = 0xa9d3f2;

std::vector<NodeId> inputs_first(const Graph& graph) {
  Diagnostics has_no_cycle(graph.sources());
  return order_by_height(graph, has_no_cycle);
}

std::string chance_text(const std::optional<eval::Evaluation>& evaluation) {
  if (!evaluation) return "unknown";
  const auto& [worst, best] = evaluation->points.front().odds;
  if (worst.unreliability.ceiling()) return fmt::format("< 1e{}", *worst.unreliability.ceiling());
  const std::string most = worst.unreliability.text(kChanceDigits);
  if (evaluation->points_spread != eval::Spread::None)
    return fmt::format("from {} to {}", best.unreliability.text(kChanceDigits), most);
  const bool is_nearly_one = most == "1" && !worst.reliability.wide().is_zero();
  return is_nearly_one ? "= 1 - " + worst.reliability.text(2) : "= " + most;
}

/// Of each component, and for a gate the greatest below it.
NodeMap<double> criticalities(const Graph& graph, const eval::Importance& importance) {
  std::unordered_map<std::string_view, double> by_name;
  for (const eval::Importance::Component& component : importance.components)
    by_name[component.name] =
        ceiling_of(component.criticality) ? 0 : static_cast<double>(component.criticality.value);
  NodeMap<double> values(graph.size());
  for (const NodeId id : graph.ids()) {
    const auto found = by_name.find(graph.name(id));
    if (graph.kind(id) == Kind::Component && found != by_name.end()) values[id] = std::abs(found->second);
  }
  raise_to_greatest(graph, values, inputs_first(graph));
  return values;
}

std::string meaning_of_chance(const Numbers& numbers, bool is_repaired) {
  const std::string when =
      !numbers.time ? "" : (*numbers.time ? " at time " + to_text(*numbers.time) : " in the long run");
  return fmt::format("{}: the probability of being failed{}. A stack shows that of its first member.",
                     is_repaired ? "U" : "F", when);
}

enum class Fate : std::uint8_t { Untouched, Touched, Different, Failed };

Overlay overlay_of(const Subject& subject, const equiv::Aftermath& aftermath) {
  const Graph& graph = subject.written.graph;
  const NodeMap<NodeId>& in_system = subject.written.in_system;
  const auto own_fate = [&](NodeId id) {
    if (in_system[id] == kNoNode) return Fate::Untouched;
    return aftermath.failed[in_system[id]]
               ? Fate::Failed
               : (aftermath.differs[in_system[id]] ? Fate::Different : Fate::Untouched);
  };
  NodeMap<Fate> fates(graph.size());
  for (const NodeId id : graph.ids()) fates[id] = std::min(own_fate(id), Fate::Touched);
  raise_to_greatest(graph, fates, inputs_first(graph));
  for (const NodeId id : graph.ids()) fates[id] = std::max(fates[id], own_fate(id));
  const auto lines = [&in_system, &aftermath](const Stack& stack) {
    std::vector<std::size_t> turns;
    for (const NodeId id : stack) {
      if (const auto turn = aftermath.turns.find(in_system[id]); turn != aftermath.turns.end())
        turns.push_back(turn->second);
    }
    std::ranges::sort(turns);
    std::vector<std::string> words;
    std::ranges::transform(turns, std::back_inserter(words), ordinal);
    std::vector<std::string> all;
    if (aftermath.failed[in_system[stack.front()]])
      all.push_back(words.empty() ? "failed" : (words.size() == 1 ? "fails " : "fail ") + in_words(words, 3));
    if (std::ranges::any_of(stack, [&](NodeId id) { return aftermath.differs[in_system[id]]; }))
      all.emplace_back("differs");
    return all;
  };
  const auto fill = [fates](const Stack& stack) {
    const Fate fate = fates[stack.front()];
    return fate == Fate::Failed ? kFailedFill : (fate == Fate::Different ? kDifferentFill : drawing::white);
  };
  return {lines, fill, [fates](NodeId id) { return static_cast<int>(fates[id]); }};
}

std::string headline_of(const equiv::Both<Subject>& subjects, const equiv::Comparison& comparison) {
  if (comparison.verdict != equiv::Verdict::Different)
    return comparison.verdict == equiv::Verdict::Equivalent ? "Equivalent" : "No verdict";
  std::string text = "Different";
  for (const auto& [name, value] : comparison.settings)
    text += fmt::format(", with {} = {}", name, value.exact_text());
  const auto& example = comparison.counterexample;
  if (!example || !example->failed) return text + ", in a law or in how components age";
  const auto failed = static_cast<std::size_t>(*example->failed);
  return fmt::format("{}: {} {}, but {} {}", text, subjects[failed].name, example->outlook[failed],
                     subjects[1 - failed].name, example->outlook[1 - failed]);
}

}  // namespace

Sketch sketch_with_numbers(const Subject& subject, const Numbers& numbers, const Budget& budget) {
  const Graph& graph = subject.written.graph;
  const bool is_repaired = has_repair(subject.system);
  std::map<NodeId, std::string> chances;
  Overlay overlay;
  overlay.lines = [&](const Stack& stack) -> std::vector<std::string> {
    const NodeId first = stack.front();
    const auto [chance, is_new] = chances.try_emplace(first);
    if (is_new) chance->second = chance_text(numbers.evaluate(subject.written.in_system[first]));
    const std::string_view name = graph.name(first);
    return {fmt::format("{}{} {}", is_repaired ? "U" : "F",
                        stack.size() > 1 ? name.substr(family_of(name).size()) : "", chance->second)};
  };
  const NodeMap<double> weights =
      numbers.importance ? criticalities(graph, *numbers.importance) : NodeMap<double>(graph.size());
  overlay.fill = [&](const Stack& stack) {
    const double weight = weights[std::ranges::max(stack, {}, [&](NodeId id) { return weights[id]; })];
    return std::prev(std::ranges::upper_bound(kShades, weight, {}, &Shade::from))->fill;
  };
  Sketch sketch = sketch_model(subject, overlay, budget);
  sketch.notes.push_back(meaning_of_chance(numbers, is_repaired));
  if (!numbers.importance) return sketch;
  sketch.notes.emplace_back(
      "Shade: criticality importance; for a gate or a stack, the highest of its components.");
  for (const Shade& shade : kShades) sketch.swatches.push_back({shade.fill, shade.meaning});
  return sketch;
}

Sketch sketch_comparison(const equiv::Both<Subject>& subjects, const equiv::Comparison& comparison,
                         const equiv::Both<equiv::Aftermath>& aftermaths, const Budget& budget) {
  Sketch both = {headline_of(subjects, comparison)};
  for (const std::size_t side : equiv::kSides) {
    Sketch one = sketch_model(subjects[side], overlay_of(subjects[side], aftermaths[side]), budget);
    for (Panel& panel : one.panels)
      panel.title = subjects[side].name + (panel.title.empty() ? "" : " \u2013 ") + panel.title;
    one.panels.front().starts_row = one.panels.size() > 1 || both.panels.size() > 1;
    std::ranges::move(one.panels, std::back_inserter(both.panels));
    std::ranges::move(one.warnings, std::back_inserter(both.warnings));
    if (both.notes.empty()) both.notes = one.notes;
  }
  if (comparison.counterexample) both.swatches.push_back({kFailedFill, "failed"});
  if (!comparison.mismatches.empty())
    both.swatches.push_back({kDifferentFill, "differs in its law, or in how it ages"});
  return both;
}

}  // namespace failtime::report::diagram

#include "report/importance.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "report/json.h"
#include "report/results.h"
#include "report/table.h"

namespace failtime::report {
namespace {

using Component = eval::Importance::Component;
using Obstacle = eval::Importance::Obstacle;
using eval::Estimate;

constexpr int kTableDigits = 6, kBarDigits = 3;

double log10_of(const ExtendedDouble& value) {
  return static_cast<double>(value.long_log()) / std::numbers::ln10;
}

ExtendedDouble sure_value(const Estimate& estimate) { return ceiling_of(estimate) ? 0 : estimate.value; }

/// With no more digits than a subtraction has left it.
std::string sure_text(const Estimate& estimate, int digits) {
  if (!estimate.value.is_finite()) return "inf";
  if (!estimate.is_sharp() && !ceiling_of(estimate))
    digits = std::min(digits, static_cast<int>(log10_of(abs(estimate.value) / estimate.error)));
  return sure_value(estimate).text(std::max(digits, 1));
}

std::string estimate_cell(const Estimate& estimate, int digits) {
  const std::optional<std::int64_t> ceiling = ceiling_of(estimate);
  return ceiling ? fmt::format("<1e{}", *ceiling) : sure_text(estimate, digits);
}

std::string at_time(const Ranking& ranking) {
  return ranking.time ? " at time " + to_text(*ranking.time) : "";
}

constexpr ImportanceMeasure kOwnProbability = {"probability", "", importance_field<&Component::probability>};
constexpr ImportanceMeasure kFailed = {"failed", "", importance_field<&Component::failed>};

std::vector<ImportanceMeasure> columns_for_programs() {
  std::vector<ImportanceMeasure> columns = {kOwnProbability};
  columns.insert(columns.end(), kImportanceMeasures.begin(), kImportanceMeasures.end());
  columns.push_back(kFailed);
  return columns;
}

/// `fussell_vesely` is not what engineers mean by that name, so it is shown only to one who ranks by it.
std::vector<ImportanceMeasure> columns_for_people(const Ranking& ranking) {
  std::vector<ImportanceMeasure> columns = {kFailed};
  for (const std::string_view key :
       {"birnbaum", "criticality", "fv", "diagnostic", "raw", "rrw", "fussell_vesely"}) {
    const bool is_hidden = key == "fv" ? ranking.importance.fv_obstacle != Obstacle::None
                                       : key == "fussell_vesely" && key != ranking.measure.key;
    if (!is_hidden) columns.push_back(*std::ranges::find(kImportanceMeasures, key, &ImportanceMeasure::key));
  }
  return columns;
}

std::string why_no_fv(Obstacle obstacle) {
  if (obstacle == Obstacle::Cost) return "fv is left out, as it would cost far more than the rest";
  return fmt::format("there is no fv, as the model {}",
                     obstacle == Obstacle::Dynamic ? "is dynamic" : "has negation");
}

EngineError cannot_rank(const eval::Importance& importance, const ImportanceMeasure& measure) {
  const std::string hint = "rank by criticality, which many tools call Fussell-Vesely";
  if (measure.key != "fv")
    return unsupported("no exact method gives the diagnostic importance of any component",
                       "rank by criticality");
  return importance.fv_obstacle == Obstacle::Cost
             ? limit_reached("the cut sets are too entangled for an exact fv", hint)
             : bad_input(why_no_fv(importance.fv_obstacle), hint);
}

std::string ranking_to_json(const Ranking& ranking, int digits) {
  const std::vector<ImportanceMeasure> columns = columns_for_programs();
  std::vector<std::string> components;
  components.reserve(ranking.importance.components.size());
  for (const Component& component : ranking.importance.components) {
    json::Object object;
    object.add("name", json::string(component.name));
    for (const ImportanceMeasure& measure : columns) {
      const std::optional<Estimate> estimate = measure.value(component);
      object.add(measure.key, estimate ? json::number(sure_text(*estimate, digits)) : "null");
      if (const auto ceiling = estimate ? ceiling_of(*estimate) : std::nullopt)
        object.add(fmt::format("{}_below", measure.key), fmt::format("1e{}", *ceiling));
    }
    if (!component.label.empty()) object.add("label", json::string(component.label));
    components.push_back(object.in_one_line());
  }
  json::Object object;
  if (ranking.time) object.add("time", json::number(to_text(*ranking.time)));
  object
      .add(ranking.importance.has_repair ? "unavailability" : "unreliability",
           ranking.importance.unreliability.text(digits))
      .add("ranked_by", json::string(ranking.measure.key));
  if (ranking.importance.order_matters) object.add("worst_order", "true");
  if (const std::vector<std::string> notes = notes_on(ranking.importance); !notes.empty())
    object.add("notes", json::strings(notes));
  return object.add("components", json::list(components)).in_lines() + '\n';
}

}  // namespace

std::optional<std::int64_t> ceiling_of(const Estimate& estimate) {
  if (estimate.error * 10 <= abs(estimate.value)) return std::nullopt;
  return static_cast<std::int64_t>(std::ceil(log10_of(abs(estimate.value) + estimate.error)));
}

std::vector<std::string> notes_on(const eval::Importance& importance) {
  std::vector<std::string> notes;
  if (importance.fv_obstacle != Obstacle::None)
    notes.push_back(why_no_fv(importance.fv_obstacle) +
                    (importance.fv_obstacle == Obstacle::Cost ? "; --measure fv tries harder" : ""));
  if (std::ranges::any_of(importance.components,
                          [](const Component& each) { return !each.failed || !each.diagnostic; }))
    notes.emplace_back(
        "for some components that wait, are restricted or are dependents, no exact method gives 'failed' or "
        "'diagnostic'");
  return notes;
}

Ranking rank(eval::Importance importance, std::optional<eval::Time> time, const ImportanceMeasure& measure,
             std::size_t limit) {
  std::vector<Component>& components = importance.components;
  if (!components.empty() && std::ranges::none_of(components, [&](const Component& each) {
        return measure.value(each).has_value();
      }))
    throw cannot_rank(importance, measure);
  // Only a probability can be unknown, so this is below all values.
  const auto value_of = [&](const Component& component) {
    return sure_value(measure.value(component).value_or(Estimate{-1}));
  };
  std::ranges::stable_sort(components, std::greater{}, value_of);
  for (auto first = components.begin(); first != components.end();) {
    const ExtendedDouble value = value_of(*first);
    const auto end = std::find_if(first, components.end(), [&](const Component& other) {
      return value_of(other) != value && (!value.is_finite() || value - value_of(other) > abs(value) * 1e-10);
    });
    std::ranges::sort(std::exchange(first, end), end, {}, &Component::name);
  }
  const std::size_t all = components.size();
  components.resize(std::min(all, limit));
  return {std::move(importance), std::move(time), measure, all};
}

std::string write_ranking(const Ranking& ranking, const Style& style) {
  if (style.format == Format::Json) return ranking_to_json(ranking, style.shown_digits());
  const Passage passage = describe_ranking(ranking, style);
  return style.format == Format::Csv ? to_csv(passage.table) : to_text(passage);
}

Passage describe_ranking(const Ranking& ranking, const Style& style) {
  const bool is_csv = style.format == Format::Csv;
  const int digits = is_csv ? style.shown_digits() : kTableDigits;
  const std::vector<ImportanceMeasure> columns =
      is_csv ? columns_for_programs() : columns_for_people(ranking);
  const bool has_labels =
      !std::ranges::all_of(ranking.importance.components, &std::string::empty, &Component::label);
  const auto as_text = [is_csv](const std::string& words) { return is_csv ? as_csv_text(words) : words; };
  Table table = {{"component"}};
  for (const ImportanceMeasure& measure : columns) table.back().emplace_back(measure.key);
  if (has_labels) table.back().emplace_back("label");
  for (const Component& component : ranking.importance.components) {
    table.push_back({as_text(component.name)});
    for (const ImportanceMeasure& measure : columns) {
      const std::optional<Estimate> estimate = measure.value(component);
      table.back().push_back(estimate ? estimate_cell(*estimate, digits) : (is_csv ? "" : "unknown"));
    }
    if (has_labels) table.back().push_back(as_text(component.label));
  }
  std::string text = fmt::format(
      "{}{}: {}\nRanked by {}", ranking.importance.has_repair ? "Unavailability" : "Unreliability",
      at_time(ranking), ranking.importance.unreliability.text(style.shown_digits()), ranking.measure.key);
  if (table.size() <= ranking.components)
    text += fmt::format("; the first {} of {} components", table.size() - 1, ranking.components);
  text += ".\n";
  if (ranking.importance.is_dynamic)
    text +=
        "The model is dynamic: birnbaum, criticality, raw and rrw compare a component that is failed from "
        "the start with one that "
        "never fails.\n";
  if (ranking.importance.order_matters)
    text += "The order of dependencies matters; each probability is that of its worst order.\n";
  for (const std::string& note : notes_on(ranking.importance)) text += fmt::format("Note: {}\n", note);
  return {table, text};
}

BarChart chart_of_ranking(const Ranking& ranking, std::size_t most_bars, const std::string& title,
                          bool logarithmic) {
  BarChart chart = {title, {std::string(ranking.measure.title) + at_time(ranking), logarithmic}, {}};
  for (const Component& component : ranking.importance.components | std::views::take(most_bars)) {
    if (!ranking.measure.value(component)) break;
    const Estimate estimate = *ranking.measure.value(component);
    const ExtendedDouble value = sure_value(estimate);
    chart.bars.push_back({component.label.empty() ? component.name : component.name + ": " + component.label,
                          {static_cast<double>(value), value < 0 ? NAN : log10_of(value)},
                          value.is_finite() ? estimate_cell(estimate, kBarDigits) : "infinite"});
  }
  if (chart.bars.size() < ranking.components)
    chart.axis.label += fmt::format(", the first {} of {}", chart.bars.size(), ranking.components);
  return chart;
}

}  // namespace failtime::report

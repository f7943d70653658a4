#include "report/importance.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "report/evaluation.h"
#include "report/json.h"
#include "report/table.h"

namespace failtime::report {
namespace {

using Component = eval::Importance::Component;
using eval::Estimate;

constexpr int kTableDigits = 6, kBarDigits = 3;

double log10_of(const Wide& value) { return static_cast<double>(value.long_log()) / std::numbers::ln10; }

Wide sure_value(const Estimate& estimate) { return ceiling_of(estimate) ? 0 : estimate.value; }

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

std::string ranking_to_json(const Ranking& ranking, int digits) {
  std::vector<std::string> components;
  components.reserve(ranking.importance.components.size());
  for (const Component& component : ranking.importance.components) {
    json::Object object;
    object.add("name", json::string(component.name))
        .add("probability", sure_text(component.probability, digits));
    for (const ImportanceMeasure& measure : kImportanceMeasures) {
      object.add(measure.key, json::number(sure_text(component.*measure.value, digits)));
      if (const auto ceiling = ceiling_of(component.*measure.value))
        object.add(fmt::format("{}_below", measure.key), fmt::format("1e{}", *ceiling));
    }
    components.push_back(object.in_one_line());
  }
  json::Object object;
  if (ranking.time) object.add("time", json::number(to_text(*ranking.time)));
  object
      .add(ranking.importance.has_repair ? "unavailability" : "unreliability",
           ranking.importance.unreliability.text(digits))
      .add("ranked_by", json::string(ranking.measure.key));
  if (ranking.importance.order_matters) object.add("worst_order", "true");
  return object.add("components", json::list(components)).in_lines() + '\n';
}

}  // namespace

std::optional<std::int64_t> ceiling_of(const Estimate& estimate) {
  if (estimate.error * 10 <= abs(estimate.value)) return std::nullopt;
  return static_cast<std::int64_t>(std::ceil(log10_of(abs(estimate.value) + estimate.error)));
}

Ranking rank(eval::Importance importance, std::optional<eval::Time> time, const ImportanceMeasure& measure,
             std::size_t limit) {
  std::vector<Component>& components = importance.components;
  const auto value_of = [&](const Component& component) { return sure_value(component.*measure.value); };
  std::ranges::stable_sort(components, std::greater{}, value_of);
  for (auto first = components.begin(); first != components.end();) {
    const Wide value = value_of(*first);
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
  Table table = {{"component", "probability"}};
  for (const ImportanceMeasure& measure : kImportanceMeasures) table.back().emplace_back(measure.key);
  for (const Component& component : ranking.importance.components) {
    table.push_back({is_csv ? as_csv_text(component.name) : component.name,
                     estimate_cell(component.probability, digits)});
    for (const ImportanceMeasure& measure : kImportanceMeasures)
      table.back().push_back(estimate_cell(component.*measure.value, digits));
  }
  std::string text = fmt::format(
      "{}{}: {}\nRanked by {}", ranking.importance.has_repair ? "Unavailability" : "Unreliability",
      at_time(ranking), ranking.importance.unreliability.text(style.shown_digits()), ranking.measure.key);
  if (table.size() <= ranking.components)
    text += fmt::format("; the first {} of {} components", table.size() - 1, ranking.components);
  text += ".\n";
  if (ranking.importance.is_dynamic)
    text +=
        "The model is dynamic: the measures compare a component that is failed from the start with one that "
        "never fails.\n";
  if (ranking.importance.order_matters)
    text += "The order of dependencies matters; each probability is that of its worst order.\n";
  return {table, text};
}

BarChart chart_of_ranking(const Ranking& ranking, std::size_t most_bars, const std::string& title,
                          bool logarithmic) {
  BarChart chart = {title, {std::string(ranking.measure.title) + at_time(ranking), logarithmic}, {}};
  for (const Component& component : ranking.importance.components | std::views::take(most_bars)) {
    const Estimate& estimate = component.*ranking.measure.value;
    const Wide value = sure_value(estimate);
    chart.bars.push_back({component.name,
                          {static_cast<double>(value), value < 0 ? NAN : log10_of(value)},
                          value.is_finite() ? estimate_cell(estimate, kBarDigits) : "infinite"});
  }
  if (chart.bars.size() < ranking.components)
    chart.axis.label += fmt::format(", the first {} of {}", chart.bars.size(), ranking.components);
  return chart;
}

}  // namespace failtime::report

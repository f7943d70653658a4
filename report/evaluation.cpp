#include "report/evaluation.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "report/json.h"
#include "report/table.h"

namespace failtime::report {
namespace {

using eval::Evaluation;
using eval::RangeKind;
using eval::Value;

/// A named result. It is null where only bounds are known.
struct Field {
  std::string_view name;
  const Value* value;
};

std::vector<Field> availability_fields(const eval::ProbabilityResult* odds) {
  return {{"availability", odds ? &odds->reliability : nullptr},
          {"unavailability", odds ? &odds->unreliability : nullptr}};
}

std::vector<Field> uptime_fields(const std::optional<eval::SteadyStateMeasures>& uptime) {
  const auto known = [&](std::optional<Value> eval::SteadyStateMeasures::* ratio) {
    return uptime && (*uptime).*ratio ? &*((*uptime).*ratio) : nullptr;
  };
  std::vector<Field> fields = availability_fields(uptime ? &uptime->availability : nullptr);
  fields.insert(fields.end(), {{"failure_frequency", uptime ? &uptime->frequency : nullptr},
                               {"average_failure_rate", known(&eval::SteadyStateMeasures::failure_rate)},
                               {"mean_up_time", known(&eval::SteadyStateMeasures::mean_up_time)},
                               {"mean_down_time", known(&eval::SteadyStateMeasures::mean_down_time)}});
  return fields;
}

std::vector<Field> point_fields(const Evaluation& evaluation, const eval::Point& point, RangeKind shown) {
  const auto& [worst, best] = point.odds;
  const bool exact = evaluation.points_spread != RangeKind::Bounds && evaluation.has_first_failure;
  std::vector<Field> fields = {{"reliability", exact ? &worst.reliability : nullptr},
                               {"unreliability", exact ? &worst.unreliability : nullptr}};
  if (shown == RangeKind::Order)
    fields.insert(fields.end(),
                  {{"reliability_max", &best.reliability}, {"unreliability_min", &best.unreliability}});
  if (shown == RangeKind::Bounds)
    fields.insert(fields.end(), {{"lower", &best.unreliability}, {"upper", &worst.unreliability}});
  if (point.availability)
    std::ranges::copy(availability_fields(&*point.availability), std::back_inserter(fields));
  return fields;
}

std::vector<Field> mttf_fields(const Evaluation& evaluation, RangeKind shown) {
  if (!evaluation.mttf) return {};
  const auto& [worst, best] = *evaluation.mttf;
  std::vector<Field> fields = {{"mttf", evaluation.mttf_spread != RangeKind::Bounds ? &worst : nullptr}};
  if (shown == RangeKind::Order) fields.push_back({"mttf_max", &best});
  if (shown == RangeKind::Bounds)
    fields.insert(fields.end(), {{"mttf_lower", &worst}, {"mttf_upper", &best}});
  return fields;
}

std::string to_cell(const Value* value, const Style& style) {
  if (!value) return "";
  return value->ceiling() ? fmt::format("<1e{}", *value->ceiling()) : value->text(style.shown_digits());
}

void add_fields(json::Object& object, const std::vector<Field>& fields, const Style& style) {
  for (const auto& [name, value] : fields) {
    object.add(name, value ? json::number(value->text(style.shown_digits())) : "null");
    if (value && value->ceiling())
      object.add(std::string(name) + "_below", fmt::format("1e{}", *value->ceiling()));
  }
}

void add_json(json::Object& object, const Evaluation& evaluation, const Style& style) {
  object.add("method", json::string(evaluation.method));
  if (evaluation.integration_error)
    object.add("relative_error", fmt::format("{:.1g}", *evaluation.integration_error));
  // A program that asks for one end of a range finds it for both measures.
  const bool ordered =
      evaluation.points_spread == RangeKind::Order || evaluation.mttf_spread == RangeKind::Order;
  const auto shown = [ordered](RangeKind own) {
    return own == RangeKind::None && ordered ? RangeKind::Order : own;
  };
  std::vector<std::string> points;
  points.reserve(evaluation.points.size());
  for (const eval::Point& each : evaluation.points) {
    json::Object point;
    point.add("time", json::number(to_text(each.time)));
    add_fields(point, point_fields(evaluation, each, shown(evaluation.points_spread)), style);
    points.push_back(point.in_one_line());
  }
  object.add("points", json::list(points));
  add_fields(object, mttf_fields(evaluation, shown(evaluation.mttf_spread)), style);
  if (evaluation.uptime || (!evaluation.points.empty() && evaluation.points.front().availability))
    add_fields(object, uptime_fields(evaluation.uptime), style);
  if (!evaluation.notes.empty()) object.add("notes", json::strings(evaluation.notes));
  if (evaluation.parts.empty()) return;
  std::vector<std::string> parts;
  parts.reserve(evaluation.parts.size());
  for (const auto& [method, example, size, copies, seconds] : evaluation.parts) {
    json::Object part;
    part.add("part", json::string(example))
        .add("method", json::string(method))
        .add("size", json::string(size));
    parts.push_back(part.add("copies", fmt::format("{}", copies))
                        .add("seconds", fmt::format("{:.6f}", seconds))
                        .in_one_line());
  }
  object.add("parts", json::list(parts));
}

/// Which columns a table has.
struct Layout {
  RangeKind points, mttf;
  bool with_time = true, with_mttf = true;
};

/// Adds a row for each point, each after the cells of `lead`; and the header, to an empty table.
void add_rows(Table& table, const Table& lead, const Evaluation& evaluation, const Layout& layout,
              const Style& style) {
  const std::vector<Field> means =
      layout.with_mttf ? mttf_fields(evaluation, layout.mttf) : std::vector<Field>();
  for (std::size_t i = 0; i < std::max<std::size_t>(evaluation.points.size(), 1); ++i) {
    const bool has_point = i < evaluation.points.size();
    std::vector<Field> fields =
        has_point ? point_fields(evaluation, evaluation.points[i], layout.points)
                  : (evaluation.uptime ? uptime_fields(evaluation.uptime) : std::vector<Field>());
    fields.insert(fields.end(), means.begin(), means.end());
    if (style.format == Format::Table && lead.front().empty())
      std::erase_if(fields, [](const Field& field) { return !field.value; });
    if (table.empty()) {
      table.push_back(lead.front());
      if (has_point && layout.with_time) table.back().emplace_back("time");
      for (const Field& field : fields) table.back().emplace_back(field.name);
    }
    std::vector<std::string>& row = table.emplace_back(lead.back());
    row.reserve(table.front().size());
    if (has_point && layout.with_time) row.push_back(to_text(evaluation.points[i].time));
    for (const Field& field : fields) row.push_back(to_cell(field.value, style));
  }
}

std::string spread_note(RangeKind spread) {
  if (spread == RangeKind::Bounds)
    return "The model is too large to finish: the unreliability lies between lower and upper.\n";
  return spread == RangeKind::Order
             ? "The order of dependencies matters: the worst order comes first, then the best.\n"
             : "";
}

std::string to_prose(const Evaluation& evaluation, const Style& style) {
  std::string text = to_text(describe_points(evaluation, style));
  if (evaluation.uptime) text += to_columns(describe_long_run(evaluation, style)) + '\n';
  if (evaluation.mttf)
    text += "MTTF: " + describe_range(*evaluation.mttf, evaluation.mttf_spread, style) + '\n';
  text += "Method: " + describe_method(evaluation) + '\n';
  for (const std::string& note : evaluation.notes) text += fmt::format("Note: {}\n", note);
  if (evaluation.parts.empty()) return text;
  Table parts = {{"part", "copies", "method", "size", "seconds"}};
  for (const auto& [method, example, size, copies, seconds] : evaluation.parts) {
    parts.push_back({example, fmt::format("{}", copies), method, size, fmt::format("{:.6f}", seconds)});
  }
  return text + '\n' + to_columns(parts);
}

std::string sweep_to_json(const Sweep& sweep, const Style& style) {
  std::vector<std::string> results;
  results.reserve(sweep.cases.size());
  for (const Sweep::Case& each : sweep.cases) {
    json::Object values;
    for (std::size_t i = 0; i < each.values.size(); ++i)
      values.add(sweep.parameters[i], each.values[i].text());
    json::Object result;
    result.add("parameters", values.in_one_line());
    if (sweep.compares_spares) result.add("with_spares", each.with_spares ? "true" : "false");
    add_json(result, each.evaluation, style);
    results.push_back(result.in_lines());
  }
  return json::Object()
             .add("over", json::strings(sweep.parameters))
             .add("results", json::list(results))
             .in_lines() +
         '\n';
}

}  // namespace

std::string to_text(const eval::Time& time) { return time ? time->text() : "inf"; }

Passage describe_points(const Evaluation& evaluation, const Style& style) {
  if (evaluation.points.empty()) return {};
  Passage passage = {{}, spread_note(evaluation.points_spread)};
  add_rows(passage.table, Table(1), evaluation,
           {evaluation.points_spread, RangeKind::None, !evaluation.timeless, false}, style);
  return passage;
}

Table describe_long_run(const Evaluation& evaluation, const Style& style) {
  Table table = {{"In the long run", ""}};
  for (const auto& [name, value] : uptime_fields(evaluation.uptime)) {
    if (!value) continue;
    table.push_back({std::string(name), to_cell(value, style)});
    std::ranges::replace(table.back().front(), '_', ' ');
  }
  return table;
}

std::string describe_range(const eval::Ends<Value>& ends, RangeKind spread, const Style& style) {
  const std::string worst = to_cell(&ends.worst, style);
  const std::string best = to_cell(&ends.best, style);
  if (spread == RangeKind::Order) return fmt::format("{} (worst order), {} (best order)", worst, best);
  const bool rises = ends.worst.wide() <= ends.best.wide();
  return spread == RangeKind::Bounds
             ? fmt::format("between {} and {} (bounds)", rises ? worst : best, rises ? best : worst)
             : worst;
}

std::string describe_method(const Evaluation& evaluation) {
  if (!evaluation.integration_error) return evaluation.method;
  return fmt::format("{} (estimated relative error {:.1g})", evaluation.method,
                     *evaluation.integration_error);
}

std::string write_evaluation(const Evaluation& evaluation, const Style& style) {
  if (style.format == Format::Table) return to_prose(evaluation, style);
  if (style.format == Format::Json) {
    json::Object object;
    add_json(object, evaluation, style);
    return object.in_lines() + '\n';
  }
  Table table;
  add_rows(table, Table(1), evaluation, {evaluation.points_spread, evaluation.mttf_spread}, style);
  return to_csv(table);
}

std::string write_sweep(const Sweep& sweep, const Style& style) {
  if (style.format == Format::Json) return sweep_to_json(sweep, style);
  Layout layout{RangeKind::None, RangeKind::None, !sweep.cases.front().evaluation.timeless};
  std::vector<std::string> methods;
  for (const Sweep::Case& each : sweep.cases) {
    layout.points = std::max(layout.points, each.evaluation.points_spread);
    layout.mttf = std::max(layout.mttf, each.evaluation.mttf_spread);
    if (std::ranges::find(methods, each.evaluation.method) == methods.end())
      methods.push_back(each.evaluation.method);
  }
  Table table;
  for (const Sweep::Case& each : sweep.cases) {
    Table lead(2);
    for (std::size_t i = 0; i < each.values.size(); ++i) {
      lead.front().push_back(style.format == Format::Csv ? as_csv_text(sweep.parameters[i])
                                                         : sweep.parameters[i]);
      lead.back().push_back(each.values[i].text());
    }
    if (sweep.compares_spares) {
      lead.front().emplace_back("with_spares");
      lead.back().emplace_back(each.with_spares ? "yes" : "no");
    }
    add_rows(table, lead, each.evaluation, layout, style);
  }
  if (style.format == Format::Csv) return to_csv(table);
  return fmt::format("{}\n{}Method: {}\n", to_columns(table),
                     spread_note(std::max(layout.points, layout.mttf)), fmt::join(methods, "; or "));
}

}  // namespace failtime::report

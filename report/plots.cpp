#include "report/plots.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numbers>

#include "base/diagnostics.h"
#include "report/json.h"
#include "report/table.h"

namespace failtime::report {
namespace {

using eval::ParameterSweep;
using eval::RangeKind;

std::string with_unit(std::string label, const PlotStyle& style) {
  return style.time_unit.empty() ? std::move(label) : fmt::format("{} ({})", label, style.time_unit);
}

std::string axis_label(const PlotStyle& style) {
  const std::string label(info_of(style.measure).label);
  return style.measure == Measure::Mttf ? with_unit(label, style) : label;
}

std::vector<End> ends_of(RangeKind spread) {
  return spread == RangeKind::None ? std::vector{End::Worst} : std::vector{End::Worst, End::Best};
}

std::string label_for(const std::string& label, RangeKind spread, End end) {
  if (spread == RangeKind::None) return label;
  const std::string_view order = end == End::Worst ? "worst order" : "best order";
  const std::string_view bound = end == End::Worst ? "pessimistic bound" : "optimistic bound";
  return fmt::format("{}{}{}", label, label.empty() ? "" : ", ", spread == RangeKind::Order ? order : bound);
}

template <class T>
const T& at_end(const eval::Ends<T>& ends, End end) {
  return end == End::Worst ? ends.worst : ends.best;
}

struct Line {
  std::string label;
  std::vector<ExtendedDouble> values;
};

std::vector<Line> lines_of(std::span<const Trace> traces, Measure measure) {
  std::vector<Line> lines;
  for (const Trace& trace : traces) {
    for (const End end : ends_of(trace.spread)) {
      Line& line = lines.emplace_back(Line{label_for(trace.label, trace.spread, end), {}});
      for (const auto& ends : trace.values) {
        line.values.push_back(is_of_working(measure) ? at_end(ends, end).working : at_end(ends, end).failed);
      }
    }
  }
  return lines;
}

Series& series_called(Chart& chart, const std::string& label) {
  const auto known = std::ranges::find(chart.series, label, &Series::label);
  return known != chart.series.end() ? *known : chart.series.emplace_back(Series{label, {}, true});
}

/// Over time if it is there, and else in the long run.
const eval::Column& column_of(const eval::ResultTable& results, Measure measure) {
  const eval::Column* column = find_column(results.over_time, measure);
  if (!column) column = find_column(results.overall, measure);
  if (!column) throw bad_input("there is nothing to draw: this measure was not computed");
  return *column;
}

void add_case(Chart& chart, const ParameterSweep& sweep, const ParameterSweep::Case& each, RangeKind spread,
              Measure measure) {
  std::vector<std::string> words;
  for (std::size_t i = 1; i < each.values.size(); ++i)
    words.push_back(fmt::format("{} = {}", sweep.parameters[i], each.values[i].text()));
  if (sweep.compares_spares) words.emplace_back(each.with_spares ? "with spares" : "without spares");
  const auto add = [&](End end, const eval::Value& value) {
    series_called(chart, label_for(fmt::format("{}", fmt::join(words, ", ")), spread, end))
        .points.push_back(
            {coordinate(static_cast<double>(each.values.front())), wide_coordinate(value.wide())});
  };
  const std::vector<eval::Figure>& cells = column_of(each.results, measure).cells;
  for (const End end : ends_of(spread)) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells.size() > 1) words.push_back("time " + to_text(each.results.times[i]));
      add(end, at_end(cells[i].ends, end));
      if (cells.size() > 1) words.pop_back();
    }
  }
}

}  // namespace

Coordinate wide_coordinate(const ExtendedDouble& value) {
  return {static_cast<double>(value),
          static_cast<double>(value.long_log() / std::numbers::ln10_v<long double>)};
}

Chart chart_over_time(std::span<const double> times, std::span<const Trace> traces, const PlotStyle& style) {
  Chart chart{style.title, {with_unit("Time", style), style.log_x}, {axis_label(style), style.log_y}, {}};
  for (const Line& line : lines_of(traces, style.measure)) {
    Series& series = chart.series.emplace_back(Series{line.label, {}, false});
    for (std::size_t i = 0; i < times.size(); ++i)
      series.points.push_back({coordinate(times[i]), wide_coordinate(line.values[i])});
  }
  return chart;
}

std::string write_traces(std::span<const double> times, std::span<const Trace> traces, Measure measure,
                         Format format) {
  constexpr int kDigits = 6;
  const std::vector<Line> lines = lines_of(traces, measure);
  Table table = {{"time"}};
  std::vector<std::string> curves;
  for (const double time : times) table.push_back({fmt::format("{:.15g}", time)});
  for (const Line& line : lines) {
    table.front().push_back(format == Format::Csv ? as_csv_text(line.label) : line.label);
    std::vector<std::string> points;
    for (std::size_t i = 0; i < times.size(); ++i) {
      const std::string& value = table[i + 1].emplace_back(line.values[i].text(kDigits));
      const std::string_view name = info_of(measure).key;
      points.push_back(json::Object().add("time", table[i + 1].front()).add(name, value).in_one_line());
    }
    curves.push_back(
        json::Object().add("label", json::string(line.label)).add("points", json::list(points)).in_lines());
  }
  if (format == Format::Json) return json::Object().add("curves", json::list(curves)).in_lines() + '\n';
  return format == Format::Csv ? to_csv(table) : to_columns(table);
}

Chart chart_of_results(const eval::ResultTable& results, const PlotStyle& style) {
  const eval::Column& column = column_of(results, style.measure);
  std::map<double, const eval::Figure*> cells;
  for (std::size_t i = 0; i < results.times.size(); ++i) {
    if (results.times[i]) cells[static_cast<double>(*results.times[i])] = &column.cells[i];
  }
  const std::optional<eval::Sampling>& sampling = results.how.sampling;
  Chart chart = chart_over_time({}, {}, style);
  for (const End end : ends_of(sampling ? RangeKind::None : column.range)) {
    Series& series =
        chart.series.emplace_back(Series{label_for("", column.range, end), {}, cells.size() < 20});
    if (sampling)
      series.label = sampling->samples == 0 ? "exact"
                                            : fmt::format("estimate, with its {:.10g}% confidence band",
                                                          100 * sampling->confidence);
    for (const auto& [time, cell] : cells) {
      series.points.push_back({coordinate(time), wide_coordinate(at_end(cell->ends, end).wide())});
      if (sampling) series.band.emplace_back(wide_coordinate(cell->lower), wide_coordinate(cell->upper));
    }
  }
  return chart;
}

Chart chart_of_sweep(const ParameterSweep& sweep, const PlotStyle& style) {
  Chart chart{style.title, {sweep.parameters.front(), style.log_x}, {axis_label(style), style.log_y}, {}};
  const eval::ResultTable& first = sweep.cases.front().results;
  if (style.measure != Measure::Mttf && first.times.size() == 1 && !first.is_timeless) {
    chart.y.label += fmt::format(" at time {}{}{}", to_text(first.times.front()),
                                 style.time_unit.empty() ? "" : " ", style.time_unit);
  }
  RangeKind spread = RangeKind::None;
  for (const ParameterSweep::Case& each : sweep.cases)
    spread = std::max(spread, column_of(each.results, style.measure).range);
  for (const ParameterSweep::Case& each : sweep.cases) add_case(chart, sweep, each, spread, style.measure);
  for (Series& series : chart.series)
    std::ranges::stable_sort(series.points, {}, [](const ChartPoint& point) { return point.x.value; });
  return chart;
}

}  // namespace failtime::report

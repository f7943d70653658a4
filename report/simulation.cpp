#include "report/simulation.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "report/json.h"
#include "report/table.h"

namespace failtime::report {
namespace {

using eval::sim::Interval;
using eval::sim::ProbabilityInterval;
using eval::sim::Simulation;

struct Entry {
  std::string name;
  ExtendedDouble value;
  bool is_in_table = true;  ///< A table has room for one interval of each pair.
};
using Entries = std::vector<Entry>;

void add_interval(Entries& entries, const std::string& name, const Interval& interval,
                  bool is_in_table = true) {
  entries.insert(entries.end(), {{name, interval.value},
                                 {name + "_lower", interval.lower, is_in_table},
                                 {name + "_upper", interval.upper, is_in_table}});
}

void add_state(Entries& entries, const ProbabilityInterval& outlook) {
  add_interval(entries, "availability", outlook.working, false);
  add_interval(entries, "unavailability", outlook.failed);
}

bool order_matters(const Simulation& simulation) {
  return std::ranges::any_of(simulation.first_failure,
                             [](const ProbabilityInterval& each) { return each.best.has_value(); }) ||
         (simulation.mttf && simulation.mttf->best_mean);
}

Entries point_entries(const Simulation& simulation, std::size_t i, bool has_order) {
  const ProbabilityInterval& outlook = simulation.first_failure[i];
  Entries entries;
  // Near 1, the interval of the unreliability says nothing that a table could show.
  add_interval(entries, "reliability", outlook.working,
               std::ranges::any_of(simulation.first_failure, [](const ProbabilityInterval& each) {
                 return each.working.upper < 1e-4;
               }));
  entries.insert(entries.end(), {{"unreliability", outlook.failed.value},
                                 {"lower", outlook.failed.lower},
                                 {"upper", outlook.failed.upper}});
  if (has_order) {
    const auto [failed, working] =
        outlook.best.value_or(Probability<ExtendedDouble>{outlook.failed.value, outlook.working.value});
    entries.insert(entries.end(), {{"reliability_max", working, false}, {"unreliability_min", failed}});
  }
  if (!simulation.state.empty()) add_state(entries, simulation.state[i]);
  return entries;
}

Entries whole_entries(const Simulation& simulation) {
  Entries entries;
  for (const auto& [name, interval] : whole_measures(simulation)) add_interval(entries, name, interval);
  if (simulation.mttf && order_matters(simulation))
    entries.push_back({"mttf_max", simulation.mttf->best_mean.value_or(simulation.mttf->mean.value)});
  return entries;
}

std::string text_of(const ExtendedDouble& value, int digits) {
  return value.is_finite() ? value.text(digits) : "inf";
}

std::string simulation_to_json(const Simulation& simulation, const eval::sim::Request& request) {
  const auto add_all = [](json::Object& object, const Entries& entries) {
    for (const Entry& entry : entries)
      object.add(entry.name, json::number(text_of(entry.value, ExtendedDouble::kDigits)));
  };
  const bool has_order = order_matters(simulation);
  std::vector<std::string> points;
  points.reserve(simulation.times.size());
  for (std::size_t i = 0; i < simulation.times.size(); ++i) {
    json::Object point;
    add_all(point.add("time", json::number(to_text(simulation.times[i]))),
            point_entries(simulation, i, has_order));
    points.push_back(point.in_one_line());
  }
  json::Object object;
  object.add("method", json::string(method_of(simulation)))
      .add("samples", std::to_string(simulation.samples))
      .add("total_samples", std::to_string(simulation.total_samples));
  object.add("confidence", fmt::format("{}", request.confidence))
      .add("seed", std::to_string(request.seed))
      .add("points", json::list(points));
  add_all(object, whole_entries(simulation));
  if (const std::vector<std::string> notes = notes_of(simulation); !notes.empty())
    object.add("notes", json::strings(notes));
  return object.in_lines() + '\n';
}

Table rows_of(const Simulation& simulation, bool is_csv, int digits) {
  const bool has_order = order_matters(simulation);
  Table table(1);
  for (std::size_t i = 0; i < std::max<std::size_t>(simulation.times.size(), is_csv ? 1 : 0); ++i) {
    const bool has_point = i < simulation.times.size();
    Entries entries = has_point ? point_entries(simulation, i, has_order) : Entries();
    for (const Entry& entry : is_csv ? whole_entries(simulation) : Entries()) {
      if (!has_point || entry.name.starts_with("mttf")) entries.push_back(entry);
    }
    std::vector<std::string> row;
    const auto add = [&](const std::string& name, std::string cell) {
      if (i == 0) table.front().push_back(name);
      row.push_back(std::move(cell));
    };
    if (has_point && (is_csv || !simulation.is_timeless)) add("time", to_text(simulation.times[i]));
    for (const Entry& entry : entries) {
      if (is_csv || entry.is_in_table) add(entry.name, text_of(entry.value, digits));
    }
    if (is_csv) add("samples", std::to_string(simulation.samples));
    table.push_back(std::move(row));
  }
  return table;
}

}  // namespace

/// The ratios take their ends from the far ends of both terms.
std::vector<std::pair<std::string, Interval>> whole_measures(const Simulation& simulation) {
  std::vector<std::pair<std::string, Interval>> measures;
  if (simulation.mttf) measures.emplace_back("mttf", simulation.mttf->mean);
  if (!simulation.long_run) return measures;
  const auto& [outlook, frequency] = *simulation.long_run;
  measures.insert(measures.end(), {{"availability", outlook.working},
                                   {"unavailability", outlook.failed},
                                   {"failure_frequency", frequency}});
  const auto add_ratio = [&](const char* name, const Interval& above, const Interval& below) {
    const auto over = [](const ExtendedDouble& a, const ExtendedDouble& b) {
      return b.is_zero() ? ExtendedDouble::infinity() : a / b;
    };
    if (!below.value.is_zero())
      measures.emplace_back(name, Interval{above.value / below.value, above.lower / below.upper,
                                           over(above.upper, below.lower)});
  };
  add_ratio("average_failure_rate", frequency, outlook.working);
  add_ratio("mean_up_time", outlook.working, frequency);
  add_ratio("mean_down_time", outlook.failed, frequency);
  return measures;
}

std::string method_of(const Simulation& simulation) {
  return simulation.methods.empty() ? "closed form" : fmt::format("{}", fmt::join(simulation.methods, "; "));
}

std::vector<std::string> notes_of(const Simulation& simulation) {
  std::vector<std::string> notes = simulation.notes;
  if (order_matters(simulation))
    notes.emplace_back(
        "the order of dependencies matters: the worst order leads, and the interval holds for every order");
  if (simulation.cut_short_at)
    notes.push_back(
        fmt::format("the time limit was reached, so these are the estimates so far, from {} samples or more; "
                    "allow more with --timeout",
                    *simulation.cut_short_at));
  if (simulation.is_beyond_precision)
    notes.emplace_back(
        "the relative error that was asked for was not reached, and more samples would not help");
  if (simulation.is_short_of_precision && !simulation.is_beyond_precision)
    notes.emplace_back("the relative error that was asked for was not reached; allow more with --samples");
  return notes;
}

std::string write_simulation(const Simulation& simulation, const eval::sim::Request& request, Format format) {
  if (format == Format::Json) return simulation_to_json(simulation, request);
  if (format == Format::Csv) return to_csv(rows_of(simulation, true, ExtendedDouble::kDigits));
  const int digits = simulation.samples == 0 ? 8 : 6;
  std::string text = simulation.times.empty() ? "" : to_columns(rows_of(simulation, false, digits)) + '\n';
  Table whole = {{"measure", "estimate", "lower", "upper"}};
  for (auto [name, interval] : whole_measures(simulation)) {
    std::ranges::replace(name, '_', ' ');
    whole.push_back({name == "mttf" ? "MTTF" : name, text_of(interval.value, digits),
                     text_of(interval.lower, digits), text_of(interval.upper, digits)});
  }
  if (whole.size() > 1) text += to_columns(whole) + '\n';
  text +=
      simulation.samples == 0
          ? "Solved exactly, so nothing was sampled; --plain samples all the same.\n"
          : fmt::format(
                "Estimates from {} samples with seed {}; lower and upper are {:.10g}% confidence limits.\n",
                simulation.samples, request.seed, 100 * request.confidence);
  text += fmt::format("Method: {}\n", method_of(simulation));
  for (const std::string& note : notes_of(simulation)) text += fmt::format("Note: {}\n", note);
  return text;
}

Chart chart_of_simulation(const Simulation& simulation, double confidence, const PlotStyle& style) {
  Chart chart = chart_over_time({}, {}, style);
  Series& series = chart.series.emplace_back(Series{
      simulation.samples == 0 ? "exact"
                              : fmt::format("estimate, with its {:.10g}% confidence band", 100 * confidence),
      {},
      simulation.times.size() < 20});
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < simulation.times.size(); ++i) {
    if (simulation.times[i]) order.push_back(i);
  }
  std::ranges::sort(order, {}, [&](std::size_t i) { return *simulation.times[i]; });
  for (const std::size_t i : order) {
    const ProbabilityInterval& outlook =
        (is_of_state(style.measure) ? simulation.state : simulation.first_failure)[i];
    const Interval& interval = is_of_working(style.measure) ? outlook.working : outlook.failed;
    series.points.push_back(
        {coordinate(static_cast<double>(*simulation.times[i])), wide_coordinate(interval.value)});
    series.band.emplace_back(wide_coordinate(interval.lower), wide_coordinate(interval.upper));
  }
  return chart;
}

}  // namespace failtime::report

#include "analysis/result_table.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace failtime::eval {
namespace {

Column exact_column(Measure measure, const std::optional<Value>& value) {
  return {measure, RangeKind::None, value ? std::vector<Figure>{{{*value, *value}}} : std::vector<Figure>()};
}

void add_curves(const Evaluation& evaluation, ResultTable& table) {
  for (const Measure measure :
       {Measure::Reliability, Measure::Unreliability, Measure::Availability, Measure::Unavailability}) {
    if (is_of_state(measure) && !evaluation.points.front().availability) continue;
    const auto side =
        is_of_working(measure) ? &ProbabilityResult::reliability : &ProbabilityResult::unreliability;
    Column& column = table.over_time.emplace_back(
        Column{measure, is_of_state(measure) ? RangeKind::None : evaluation.points_spread, {}});
    if (!is_of_state(measure) && !evaluation.has_first_failure) continue;
    column.cells.reserve(evaluation.points.size());
    for (const auto& [time, odds, availability] : evaluation.points) {
      column.cells.push_back({is_of_state(measure)
                                  ? Ends<Value>{availability.value().*side, availability.value().*side}
                                  : Ends<Value>{odds.worst.*side, odds.best.*side}});
    }
  }
}

void add_long_run(const std::optional<SteadyStateMeasures>& known, ResultTable& table) {
  const SteadyStateMeasures values = known.value_or(SteadyStateMeasures());
  table.overall = {exact_column(Measure::Availability, values.availability.reliability),
                   exact_column(Measure::Unavailability, values.availability.unreliability),
                   exact_column(Measure::FailureFrequency, values.frequency),
                   exact_column(Measure::AverageFailureRate, values.failure_rate),
                   exact_column(Measure::MeanUpTime, values.mean_up_time),
                   exact_column(Measure::MeanDownTime, values.mean_down_time)};
  for (Column& column : table.overall) column.cells.resize(known ? column.cells.size() : 0);
}

bool order_matters(const sim::Simulation& simulation) {
  return std::ranges::any_of(simulation.first_failure,
                             [](const sim::ProbabilityInterval& each) { return each.best.has_value(); }) ||
         (simulation.mttf && simulation.mttf->best_mean);
}

std::vector<std::string> notes_of(const sim::Simulation& simulation) {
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

Figure sampled(const sim::Interval& interval, const std::optional<ExtendedDouble>& best = {}) {
  return {{interval.value, best.value_or(interval.value)}, interval.lower, interval.upper};
}

void add_curves(const std::vector<sim::ProbabilityInterval>& points, Measure of_working, Measure of_failure,
                RangeKind range, ResultTable& table) {
  if (points.empty()) return;
  Column works = {of_working, range, {}};
  Column fails = {of_failure, range, {}};
  for (const auto& [failed, working, best] : points) {
    works.cells.push_back(sampled(working, best ? best->working : working.value));
    fails.cells.push_back(sampled(failed, best ? best->failed : failed.value));
  }
  table.over_time.push_back(std::move(works));
  table.over_time.push_back(std::move(fails));
}

/// The ratios take their limits from the far limits of both terms.
void add_long_run(const sim::SteadyStateEstimates& estimates, ResultTable& table) {
  const auto add = [&](Measure measure, const sim::Interval& interval) {
    table.overall.push_back({measure, RangeKind::None, {sampled(interval)}});
  };
  const auto add_ratio = [&](Measure measure, const sim::Interval& above, const sim::Interval& below) {
    if (below.value.is_zero()) return;
    add(measure, {above.value / below.value, above.lower / below.upper,
                  below.lower.is_zero() ? ExtendedDouble::infinity() : above.upper / below.lower});
  };
  const auto& [state, frequency] = estimates;
  add(Measure::Availability, state.working);
  add(Measure::Unavailability, state.failed);
  add(Measure::FailureFrequency, frequency);
  add_ratio(Measure::AverageFailureRate, frequency, state.working);
  add_ratio(Measure::MeanUpTime, state.working, frequency);
  add_ratio(Measure::MeanDownTime, state.failed, frequency);
}

}  // namespace

ResultTable tabulate(Evaluation evaluation) {
  ResultTable table;
  table.is_timeless = evaluation.timeless;
  table.times.reserve(evaluation.points.size());
  for (const Point& point : evaluation.points) table.times.push_back(point.time);
  if (!evaluation.points.empty()) add_curves(evaluation, table);
  if (evaluation.uptime || find_column(table.over_time, Measure::Availability))
    add_long_run(evaluation.uptime, table);
  if (evaluation.mttf) table.overall.push_back({Measure::Mttf, evaluation.mttf_spread, {{*evaluation.mttf}}});
  table.how = {std::move(evaluation.method), evaluation.integration_error, std::nullopt,
               std::move(evaluation.notes),  std::move(evaluation.parts),  std::move(evaluation.declined),
               !evaluation.has_bounds()};
  return table;
}

ResultTable tabulate(const sim::Simulation& simulation, const sim::Request& request) {
  const RangeKind range = order_matters(simulation) ? RangeKind::Order : RangeKind::None;
  ResultTable table;
  table.times = simulation.times;
  table.is_timeless = simulation.is_timeless;
  add_curves(simulation.first_failure, Measure::Reliability, Measure::Unreliability, range, table);
  add_curves(simulation.state, Measure::Availability, Measure::Unavailability, RangeKind::None, table);
  if (simulation.mttf)
    table.overall.push_back(
        {Measure::Mttf, range, {sampled(simulation.mttf->mean, simulation.mttf->best_mean)}});
  if (simulation.long_run) add_long_run(*simulation.long_run, table);
  table.how = {
      .method =
          simulation.methods.empty() ? "closed form" : fmt::format("{}", fmt::join(simulation.methods, "; ")),
      .sampling = Sampling{simulation.samples, simulation.total_samples, request.seed, request.confidence},
      .notes = notes_of(simulation),
      .is_complete =
          !simulation.is_short_of_precision && !simulation.is_beyond_precision && !simulation.cut_short_at};
  return table;
}

}  // namespace failtime::eval

#include <fmt/format.h>

#include <algorithm>

#include "analysis/moment.h"
#include "api/context.h"
#include "api/evaluation.h"
#include "api/option_values.h"
#include "api/picture.h"
#include "base/limits.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/serialization.h"
#include "cli/values.h"

namespace failtime::cli {
namespace {

/// Every combination of values; the last parameter changes fastest.
report::Sweep lay_out(const Options& options) {
  report::Sweep sweep{{}, options.compare_spares, {{}}};
  for (const std::string& text : options.sweeps) {
    const auto [parameter, list] = split_assignment("--over", text);
    const auto sets_it = [&name = parameter](const std::string& setting) {
      return setting.starts_with(name + '=');
    };
    if (std::ranges::count(sweep.parameters, parameter) > 0 ||
        std::ranges::any_of(options.settings, sets_it)) {
      throw bad_input(fmt::format("'{}' is given values twice", parameter), "list them all in one --over");
    }
    const std::vector<std::optional<Rational>> values = api::read_numbers("--over " + parameter, list);
    if (sweep.cases.size() * values.size() > kMostCases)
      throw limit_reached(fmt::format("the sweep has more than {} cases", kMostCases), "use fewer values");
    sweep.parameters.push_back(parameter);
    for (const report::Sweep::Case& shorter : std::exchange(sweep.cases, {})) {
      for (const std::optional<Rational>& value : values) {
        if (!value) throw bad_input(fmt::format("--over {}: a parameter cannot be infinite", parameter));
        sweep.cases.emplace_back(shorter).values.push_back(*value);
      }
    }
  }
  if (!options.compare_spares) return sweep;
  for (const report::Sweep::Case& each : std::exchange(sweep.cases, {}))
    sweep.cases.insert(sweep.cases.end(), {each, {each.values, false}});
  return sweep;
}

std::vector<Setting> settings_of(const report::Sweep& sweep, const report::Sweep::Case& each) {
  std::vector<Setting> settings;
  settings.reserve(each.values.size());
  for (std::size_t i = 0; i < each.values.size(); ++i)
    settings.push_back({sweep.parameters[i], {.op = Expression::Op::Literal, .value = each.values[i]}});
  return settings;
}

/// Whether each case has one probability, and so no MTTF worth the name.
bool has_no_time(const formats::ModelFile& file, const report::Sweep& sweep, const Budget& budget) {
  return std::ranges::all_of(sweep.cases, [&](const report::Sweep::Case& each) {
    budget.check();
    return eval::is_timeless(file.instantiate(budget, settings_of(sweep, each)).system);
  });
}

/// Back and forth, since the cost often grows from case to case.
std::size_t rank_for(std::size_t number, const Communicator& communicator) {
  const std::size_t place = number % (2 * communicator.size);
  return std::min(place, 2 * communicator.size - 1 - place);
}

/// Gives the first process the cases of the others. Returns those of them that have warnings.
std::vector<std::size_t> gather_cases(report::Sweep& sweep,
                                      const std::vector<std::vector<Diagnostic>>& warnings,
                                      const Communicator& communicator) {
  Packer packer;
  for (std::size_t i = 0; i < sweep.cases.size() && communicator.rank > 0; ++i) {
    if (rank_for(i, communicator) != communicator.rank) continue;
    packer(!warnings[i].empty());
    pack(sweep.cases[i].evaluation, packer);
  }
  const std::vector<std::string> messages = communicator.exchange(std::move(packer).take());
  std::vector<Unpacker> others(messages.begin(), messages.end());
  std::vector<std::size_t> warned;
  for (std::size_t i = 0; i < sweep.cases.size() && communicator.rank == 0; ++i) {
    if (rank_for(i, communicator) == 0) continue;
    if (others[rank_for(i, communicator)].take<bool>()) warned.push_back(i);
    sweep.cases[i].evaluation = unpack_evaluation(others[rank_for(i, communicator)]);
  }
  return warned;
}

}  // namespace

Status run_sweep(const Options& options, Console& console, const api::Job& job) {
  const Budget& budget = api::budget_of(job);
  const report::Style style = {api::format_of(read_format(options)), options.digits};
  const api::PlotStyle chosen = read_plot_style(options);
  report::PlotStyle plot_style = {static_cast<report::Measure>(chosen.measure), chosen.log_x, chosen.log_y,
                                  chosen.title, chosen.time_unit};
  eval::Request request = api::request_of(read_measures(options));
  formats::ModelFile file = api::file_of(load_model_on_ranks(options, console, job));
  report::Sweep sweep = lay_out(options);
  for (const std::string& parameter : sweep.parameters) (void)file.admit_setting(parameter);
  request.availability = request.availability || is_of_state(plot_style.measure);
  if (const auto& mission = file.model().mission_time;
      mission && !request.availability && request.times.empty() && !request.mttf) {
    if (options.measure.empty()) plot_style.measure = report::Measure::Unreliability;
    if (plot_style.measure != report::Measure::Mttf) request.times = {mission};
  }
  const bool is_timeless = !request.availability && request.times.empty() && !request.mttf &&
                           (options.measure.empty() || plot_style.measure != report::Measure::Mttf) &&
                           has_no_time(file, sweep, budget);
  if (is_timeless && options.measure.empty()) plot_style.measure = report::Measure::Unreliability;
  request.mttf = request.mttf || plot_style.measure == report::Measure::Mttf;
  if (plot_style.measure != report::Measure::Mttf && !is_of_state(plot_style.measure) &&
      request.times.empty() && !is_timeless)
    throw bad_input("this measure needs a time", "add --time");

  std::vector<std::vector<Diagnostic>> warnings(sweep.cases.size());
  const Communicator& communicator = budget.communicator();
  for_each_index(sweep.cases.size(), budget, [&](std::size_t i) {
    if (rank_for(i, communicator) != communicator.rank) return;
    report::Sweep::Case& each = sweep.cases[i];
    budget.check();
    const auto [system, found] = file.instantiate(budget, settings_of(sweep, each));
    warnings[i] = found.sorted();
    each.evaluation = each.with_spares ? eval::evaluate(system, request, budget)
                                       : eval::evaluate(without_spares(system), request, budget);
    if (!each.evaluation.has_first_failure && plot_style.measure < report::Measure::Unavailability)
      throw limit_reached(each.evaluation.notes.back(), "ask for this measure without --availability");
    budget.report("sweeping", static_cast<double>(i) / static_cast<double>(sweep.cases.size()));
  });
  if (communicator.size > 1) {
    for (const std::size_t i : gather_cases(sweep, warnings, communicator))
      warnings[i] = file.instantiate(budget, settings_of(sweep, sweep.cases[i])).warnings.sorted();
  }
  if (communicator.rank > 0) return Status::Done;
  for (const std::vector<Diagnostic>& found : warnings) console.tell(found);

  const auto picture = [&] { return api::picture_of(report::chart_of_sweep(sweep, plot_style)); };
  deliver_with_picture(report::write_sweep(sweep, style), picture, options, console);
  const auto has_bounds = [](const report::Sweep::Case& each) { return each.evaluation.has_bounds(); };
  return std::ranges::any_of(sweep.cases, has_bounds) ? Status::Limit : Status::Done;
}

}  // namespace failtime::cli

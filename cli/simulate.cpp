#include "eval/simulation/simulate.h"

#include <fmt/core.h>

#include "cli/checkpoint.h"
#include "cli/commands.h"
#include "cli/loading.h"
#include "cli/output.h"
#include "cli/values.h"
#include "report/simulation.h"

namespace failtime::cli {
namespace {

/// A percentage may stand for a fraction.
double read_fraction(std::string_view option, std::string text, std::string_view example) {
  const bool is_percent = text.ends_with('%');
  if (is_percent) text.pop_back();
  const std::vector<std::optional<Number>> numbers = read_numbers(option, text);
  const double value = numbers.size() == 1 && numbers.front()
                           ? static_cast<double>(*numbers.front() / (is_percent ? 100 : 1))
                           : 0;
  if (value > 0 && value < 1) return value;
  throw bad_input(fmt::format("{} must lie between 0 and 1", option), fmt::format("write {}", example));
}

std::uint64_t read_whole(std::string_view option, const std::string& text, std::int64_t least,
                         std::int64_t most) {
  const std::vector<std::optional<Number>> numbers = read_numbers(option, text);
  const std::optional<std::int64_t> value =
      numbers.size() == 1 && numbers.front() ? numbers.front()->integer() : std::nullopt;
  if (value >= least && value <= most) return static_cast<std::uint64_t>(*value);
  throw bad_input(fmt::format("{} must be a whole number from {} to {}", option, least, most));
}

eval::sim::Request read_simulation(const Options& options) {
  eval::sim::Request request = {read_times(options.times), options.mttf, options.availability};
  if (!options.samples.empty())
    request.samples = read_whole("--samples", options.samples, 2, eval::sim::kMostSamples);
  if (!options.seed.empty()) request.seed = read_whole("--seed", options.seed, 0, INT64_MAX);
  if (!options.relative_error.empty())
    request.relative_error = read_fraction("--rel-error", options.relative_error, "0.01 or 1%");
  if (!options.confidence.empty())
    request.confidence = read_fraction("--confidence", options.confidence, "0.99 or 99%");
  if (!options.method.empty())
    request.method = static_cast<eval::sim::Method>(
        read_choice("--method", options.method, {"auto", "direct", "stratified", "rare"}));
  request.is_plain = options.plain;
  return request;
}

}  // namespace

Status run_simulate(const Options& options, Console& console, const Budget& budget) {
  const report::Format format = read_style(options).format;
  const report::PlotStyle style = read_plot_style(options);
  const bool output_is_picture = report::image_format(options.output).has_value();
  if (!options.plot.empty()) (void)require_image_format(options.plot);
  eval::sim::Request request = read_simulation(options);
  request.availability = request.availability || is_of_state(style.measure);
  const ModelFile file = std::move(read_models(options, console, budget).front());
  const System system = file.system(console, budget);
  if (request.times.empty() && !request.mttf && file.model().mission_time)
    request.times = {file.model().mission_time};
  const bool draws = output_is_picture || !options.plot.empty();
  request.wants_curve = draws && request.times.empty();
  if (request.wants_curve && (request.mttf || request.availability))
    throw bad_input("a picture needs times", "add --time FROM:TO:STEP");

  eval::sim::Journal journal;
  if (!options.checkpoint.empty())
    journal = open_checkpoint(options.checkpoint, system, request, console, budget);
  const eval::sim::Simulation simulation = eval::sim::simulate(system, request, std::move(journal), budget);
  if (budget.team().rank > 0) return Status::Done;
  if (!options.plot.empty())
    deliver(report::chart_of_simulation(simulation, request.confidence, style), options.plot, console);
  if (output_is_picture)
    deliver(report::chart_of_simulation(simulation, request.confidence, style), options.output, console);
  deliver(report::write_simulation(simulation, request, format), output_is_picture ? "-" : options.output,
          console);
  return simulation.is_short_of_precision ? Status::Limit : Status::Done;
}

}  // namespace failtime::cli

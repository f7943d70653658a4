#include "api/context.h"
#include "api/option_values.h"
#include "api/picture.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {
namespace {

/// A percentage may stand for a fraction.
double read_fraction(std::string_view option, std::string text) {
  const bool is_percent = text.ends_with('%');
  if (is_percent) text.pop_back();
  return static_cast<double>(api::read_number(option, text) / (is_percent ? 100 : 1));
}

api::SimulationOptions read_simulation(const Options& options) {
  api::SimulationOptions chosen = {.times = read_measures(options).times,
                                   .mttf = options.mttf,
                                   .plain = options.plain,
                                   .for_picture = wants_picture(options),
                                   .checkpoint = options.checkpoint};
  if (!options.samples.empty()) chosen.samples = api::read_whole("--samples", options.samples);
  if (!options.seed.empty()) chosen.seed = api::read_whole("--seed", options.seed);
  if (!options.relative_error.empty())
    chosen.relative_error = read_fraction("--rel-error", options.relative_error);
  if (!options.confidence.empty()) chosen.confidence = read_fraction("--confidence", options.confidence);
  if (!options.method.empty())
    chosen.method = static_cast<api::Sampling>(
        api::read_choice("--method", options.method, {"auto", "direct", "stratified", "rare"}));
  return chosen;
}

}  // namespace

Status run_simulate(const Options& options, Console& console, const api::Job& job) {
  const api::Format format = read_format(options);
  const api::PlotStyle style = read_plot_style(options);
  api::SimulationOptions chosen = read_simulation(options);
  chosen.availability = options.availability || is_of_state(api::style_of(style).measure);
  const api::Evaluation simulation = api::simulate(load_model_on_ranks(options, console, job), chosen, job);
  if (api::budget_of(job).communicator().rank > 0) return Status::Done;
  deliver_with_picture(simulation.write(format), [&] { return simulation.picture(style); }, options, console);
  return status_of(simulation.is_complete());
}

}  // namespace failtime::cli

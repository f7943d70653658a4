#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {
namespace {

constexpr std::uint64_t kLargestWhole = 1'000'000'000'000'000'000;

api::SimulationOptions read_simulation(const Options& options) {
  api::SimulationOptions chosen = {.times = read_measures(options).times,
                                   .mttf = options.mttf,
                                   .plain = options.plain,
                                   .for_picture = wants_picture(options),
                                   .checkpoint = options.checkpoint};
  if (!options.samples.empty()) chosen.samples = read_whole("--samples", options.samples, kLargestWhole);
  if (!options.seed.empty()) chosen.seed = read_whole("--seed", options.seed, kLargestWhole);
  if (!options.relative_error.empty())
    chosen.relative_error = read_fraction("--rel-error", options.relative_error);
  if (!options.confidence.empty()) chosen.confidence = read_fraction("--confidence", options.confidence);
  if (!options.method.empty())
    chosen.method = static_cast<api::Sampling>(
        read_choice("--method", options.method, {"auto", "direct", "stratified", "rare"}));
  return chosen;
}

}  // namespace

Status run_simulate(const Options& options, Console& console, const api::Job& job) {
  const api::Format format = read_format(options);
  const api::PlotStyle style = read_plot_style(options);
  api::SimulationOptions chosen = read_simulation(options);
  chosen.availability = options.availability || style.measure == api::Measure::Availability ||
                        style.measure == api::Measure::Unavailability;
  const api::Evaluation simulation = api::simulate(load_model(options, console, job), chosen, job);
  if (job.rank() > 0) return Status::Done;
  deliver_with_picture(simulation.write(format), [&] { return simulation.picture(style); }, options, console);
  return status_of(simulation.is_complete());
}

}  // namespace failtime::cli

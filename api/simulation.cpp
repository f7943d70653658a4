#include <fmt/format.h>

#include "analysis/simulation/simulate.h"
#include "api/context.h"
#include "api/evaluation.h"
#include "api/moment.h"
#include "api/option_values.h"
#include "api/picture.h"
#include "api/quantities.h"
#include "eval/simulation/checkpoint.h"
#include "eval/simulation/checkpoint_hash.h"
#include "eval/simulation/exact.h"
#include "report/simulation.h"

namespace failtime::api {
namespace {

namespace sim = eval::sim;

class Sampled : public detail::EvaluationData {
 public:
  Sampled(sim::Simulation result, sim::Request request)
      : result_(std::move(result)), request_(std::move(request)) {
    method = report::method_of(result_);
    notes = report::notes_of(result_);
    samples = result_.samples;
    is_complete = !result_.is_short_of_precision && !result_.is_beyond_precision && !result_.cut_short_at;
  }

  [[nodiscard]] std::vector<double> times() const override {
    std::vector<double> all;
    std::ranges::transform(result_.times, std::back_inserter(all), double_of);
    return all;
  }

  [[nodiscard]] std::vector<Quantity> curve(report::Measure measure) const override {
    std::vector<Quantity> values;
    for (const sim::ProbabilityInterval& outlook :
         is_of_state(measure) ? result_.state : result_.first_failure)
      values.push_back(of_interval(is_of_working(measure) ? outlook.working : outlook.failed));
    return values;
  }

  [[nodiscard]] std::optional<Quantity> overall(Measure measure) const override {
    // In the order of `Measure`.
    constexpr std::array kKeys = {"",
                                  "",
                                  "unavailability",
                                  "availability",
                                  "mttf",
                                  "failure_frequency",
                                  "average_failure_rate",
                                  "mean_up_time",
                                  "mean_down_time"};
    for (const auto& [key, interval] : report::whole_measures(result_)) {
      if (key == kKeys.at(static_cast<std::size_t>(measure))) return of_interval(interval);
    }
    return std::nullopt;
  }

  [[nodiscard]] report::Chart chart(const report::PlotStyle& style) const override {
    return report::chart_of_simulation(result_, request_.confidence, style);
  }

  [[nodiscard]] std::string write(report::Format format) const override {
    return report::write_simulation(result_, request_, format);
  }

 private:
  [[nodiscard]] Quantity of_interval(const sim::Interval& interval) const {
    const auto& [value, lower, upper] = interval;
    if (samples > 0) return quantity_of(value, lower, upper, Certainty::Sampled);
    // A ratio of two solved values has the limits of both.
    if (lower == upper || upper - lower <= value * (4.1 * sim::kPromise)) return quantity_of(value);
    if (value.is_zero() && upper < 1e-300) return {0, 0, 0, quantity_of(upper).log10, Certainty::Tiny};
    return quantity_of(value, lower, upper, Certainty::Ordered);
  }

  sim::Simulation result_;
  sim::Request request_;
};

void require_fraction(std::string_view option, double value, std::string_view example) {
  if (value > 0 && value < 1) return;
  throw bad_input(fmt::format("{} must lie between 0 and 1", option), fmt::format("write {}", example));
}

sim::Request sampling_request(const SimulationOptions& options) {
  if (options.samples && (*options.samples < 2 || *options.samples > kMostSamples))
    throw bad_input(fmt::format("--samples must be a whole number from 2 to {}", kMostSamples));
  if (options.relative_error) require_fraction("--rel-error", *options.relative_error, "0.01 or 1%");
  require_fraction("--confidence", options.confidence, "0.99 or 99%");
  return {read_times(texts_of(options.times)),
          options.mttf,
          options.availability,
          options.samples,
          options.relative_error,
          options.confidence,
          options.seed,
          static_cast<sim::Method>(options.method),
          options.plain};
}

}  // namespace

Evaluation simulate(const Model& model, const SimulationOptions& options, const Job& job) {
  return guarded([&] {
    sim::Request request = sampling_request(options);
    const formats::ModelFile& file = file_of(model);
    const System system = eval::sim::in_checkpoint_order(system_of(file, job));
    request.times = times_or_mission(std::move(request.times), request.mttf, file);
    request.wants_curve = options.for_picture && request.times.empty();
    if (request.wants_curve && (request.mttf || request.availability))
      throw bad_input("a picture needs times", "add --time FROM:TO:STEP");
    const Budget& budget = job.data().budgets->fixed_effort;
    request.seconds = budget_of(job).seconds();
    sim::Journal journal;
    if (!options.checkpoint.empty())
      journal = eval::sim::open_checkpoint(options.checkpoint, system, request, budget);
    sim::Simulation result = sim::simulate(system, request, journal, budget);
    if (journal.unused_samples > 0)
      warn(job,
           fmt::format("{} samples of the checkpoint were not used, because this version may sample their "
                       "part in another way",
                       journal.unused_samples),
           "the result is that of an unbroken run");
    return Evaluation(std::make_shared<Sampled>(std::move(result), request));
  });
}

}  // namespace failtime::api

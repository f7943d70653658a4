#include "api/evaluation.h"

#include <fmt/format.h>

#include "api/context.h"
#include "api/moment.h"
#include "api/option_values.h"
#include "api/picture.h"
#include "api/quantities.h"
#include "base/limits.h"

namespace failtime::api {
namespace {

class Solved : public detail::EvaluationData {
 public:
  Solved(eval::Evaluation result, std::optional<int> digits) : result_(std::move(result)), digits_(digits) {
    method = result_.method;
    notes = result_.notes;
    is_complete = !result_.has_bounds();
  }

  [[nodiscard]] std::vector<double> times() const override {
    std::vector<double> all;
    all.reserve(result_.points.size());
    for (const eval::Point& point : result_.points) all.push_back(double_of(point.time));
    return all;
  }

  [[nodiscard]] std::vector<Quantity> curve(report::Measure measure) const override {
    const auto side = is_of_working(measure) ? &eval::ProbabilityResult::reliability
                                             : &eval::ProbabilityResult::unreliability;
    std::vector<Quantity> values;
    for (const auto& [time, odds, availability] : result_.points) {
      if (is_of_state(measure) && availability) values.push_back(quantity_of((*availability).*side));
      if (!is_of_state(measure) && result_.has_first_failure)
        values.push_back(quantity_of(odds.worst.*side, odds.best.*side, result_.points_spread));
    }
    return values;
  }

  [[nodiscard]] std::optional<Quantity> overall(Measure measure) const override {
    if (measure == Measure::Mttf && result_.mttf)
      return quantity_of(result_.mttf->worst, result_.mttf->best, result_.mttf_spread);
    if (!result_.uptime) return std::nullopt;
    const auto& [odds, frequency, rate, up_time, down_time] = *result_.uptime;
    const std::map<Measure, std::optional<eval::Value>> values = {
        {Measure::Unavailability, odds.unreliability},
        {Measure::Availability, odds.reliability},
        {Measure::FailureFrequency, frequency},
        {Measure::AverageFailureRate, rate},
        {Measure::MeanUpTime, up_time},
        {Measure::MeanDownTime, down_time}};
    const auto found = values.find(measure);
    return found != values.end() && found->second ? std::optional(quantity_of(*found->second)) : std::nullopt;
  }

  [[nodiscard]] report::Chart chart(const report::PlotStyle& style) const override {
    return report::chart_of_evaluation(result_, style);
  }

  [[nodiscard]] std::string write(report::Format format) const override {
    if (!result_.parts.empty()) require_room_for_parts(format);
    return report::write_evaluation(result_, {format, digits_});
  }

 private:
  eval::Evaluation result_;
  std::optional<int> digits_;
};

}  // namespace

void require_room_for_parts(report::Format format) {
  if (format == report::Format::Csv)
    throw bad_input("--explain does not fit into CSV", "use --format table or json");
}

eval::Request request_of(const EvaluationOptions& options) {
  if (options.digits && *options.digits < 1) throw bad_input("--digits must be at least 1");
  if (options.digits > kMostDigits)
    throw limit_reached(fmt::format("--digits can be {} at most", kMostDigits));
  eval::Request request{read_times(texts_of(options.times)), options.mttf, options.digits, options.explain};
  request.availability = options.availability;
  eval::Reductions& on = request.planning.reductions;
  const std::array switches = {&on.simplify, &on.decompose, &on.dont_care, &on.symmetry,
                               &on.commute,  &on.lump,      &on.vector};
  for (const std::string& name : options.disabled_reductions) {
    *switches.at(read_choice(
        "--disable", name, {"simplify", "decompose", "dont-care", "symmetry", "commute", "lump", "vector"})) =
        false;
  }
  return request;
}

Evaluation evaluate(const Model& model, const EvaluationOptions& options, const Job& job) {
  return guarded([&] {
    eval::Request request = request_of(options);
    const formats::ModelFile& file = file_of(model);
    const System system = system_of(file, job);
    request.times = times_or_mission(std::move(request.times), request.mttf, file);
    return Evaluation(
        std::make_shared<Solved>(eval::evaluate(system, request, budget_of(job)), options.digits));
  });
}

std::vector<double> Evaluation::times() const { return data().times(); }

std::vector<Quantity> Evaluation::curve(Measure measure) const {
  return guarded([&] { return data().curve(style_of({.measure = measure}).measure); });
}

std::optional<Quantity> Evaluation::overall(Measure measure) const { return data().overall(measure); }
std::string Evaluation::method() const { return data().method; }
std::vector<std::string> Evaluation::notes() const { return data().notes; }
std::uint64_t Evaluation::samples() const { return data().samples; }
bool Evaluation::is_complete() const { return data().is_complete; }

Picture Evaluation::picture(const PlotStyle& style) const {
  return guarded([&] {
    if (curve(style.measure).empty())
      throw bad_input("there is nothing to draw: this measure was not computed at any time");
    return picture_of(data().chart(style_of(style)));
  });
}

std::string Evaluation::write(Format format) const {
  return guarded([&] { return data().write(format_of(format)); });
}

}  // namespace failtime::api

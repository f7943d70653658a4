#include "api/evaluation.h"

#include <fmt/format.h>

#include "api/context.h"
#include "api/moment.h"
#include "api/option_values.h"
#include "api/picture.h"
#include "api/quantities.h"
#include "base/limits.h"
#include "eval/compile/part_store.h"
#include "eval/simulation/exact.h"

namespace failtime::api {

struct detail::TopsData {
  std::vector<std::string> names;
  std::vector<eval::ResultTable> results;
  std::optional<int> digits;
};

namespace {

Quantity sampled_quantity(const eval::Figure& figure, const eval::Sampling& sampling) {
  const auto& [ends, lower, upper] = figure;
  const ExtendedDouble value = ends.worst.wide();
  if (sampling.samples > 0) return quantity_of(value, lower, upper, Certainty::Sampled);
  // A ratio of two solved values has the limits of both.
  if (lower == upper || upper - lower <= value * (4.1 * eval::sim::kPromise)) return quantity_of(value);
  if (value.is_zero() && upper < 1e-300) return {0, 0, 0, quantity_of(upper).log10, Certainty::Tiny};
  return quantity_of(value, lower, upper, Certainty::Ordered);
}

void require_room_for_parts(const eval::ResultTable& results, Format format) {
  if (format == Format::Csv && !results.how.parts.empty())
    throw bad_input("--explain does not fit into CSV", "use --format table or json");
}

eval::ResultTable evaluate_top(const std::string& name, const System& system, const eval::Request& request,
                               const Budget& budget) {
  try {
    return eval::tabulate(eval::evaluate(system, request, budget));
  } catch (const EngineError& refusal) {
    std::vector<Diagnostic> diagnostics = refusal.diagnostics();
    diagnostics.front().message.insert(0, fmt::format("for the top '{}': ", name));
    throw EngineError(refusal.cause(), std::move(diagnostics));
  }
}

}  // namespace

Evaluation evaluation_of(eval::ResultTable results, std::optional<int> digits) {
  return Evaluation(
      std::make_shared<detail::EvaluationData>(detail::EvaluationData{std::move(results), digits}));
}

std::vector<Quantity> quantities_of(const eval::ResultTable& results,
                                    const std::vector<eval::Column>& columns, Measure measure) {
  std::vector<Quantity> quantities;
  const eval::Column* column = find_column(columns, measure_of(measure));
  if (!column) return quantities;
  quantities.reserve(column->cells.size());
  for (const eval::Figure& cell : column->cells) {
    quantities.push_back(results.how.sampling ? sampled_quantity(cell, *results.how.sampling)
                                              : quantity_of(cell.ends.worst, cell.ends.best, column->range));
  }
  return quantities;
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
    return evaluation_of(eval::tabulate(eval::evaluate(system, request, budget_of(job))), options.digits);
  });
}

std::vector<double> Evaluation::times() const {
  std::vector<double> all;
  std::ranges::transform(data().results.times, std::back_inserter(all), double_of);
  return all;
}

std::vector<Quantity> Evaluation::curve(Measure measure) const {
  return guarded([&] {
    require_curve(measure);
    return quantities_of(data().results, data().results.over_time, measure);
  });
}

std::optional<Quantity> Evaluation::overall(Measure measure) const {
  const std::vector<Quantity> found = quantities_of(data().results, data().results.overall, measure);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::string Evaluation::method() const { return data().results.how.method; }
std::vector<std::string> Evaluation::notes() const { return data().results.how.notes; }
std::uint64_t Evaluation::samples() const {
  return data().results.how.sampling.value_or(eval::Sampling()).samples;
}
bool Evaluation::is_complete() const { return data().results.how.is_complete; }

Picture Evaluation::picture(const PlotStyle& style) const {
  return guarded([&] {
    if (curve(style.measure).empty())
      throw bad_input("there is nothing to draw: this measure was not computed at any time");
    return picture_of(report::chart_of_results(data().results, style_of(style)));
  });
}

std::string Evaluation::write(Format format) const {
  return guarded([&] {
    require_room_for_parts(data().results, format);
    return report::write_results(data().results, {format_of(format), data().digits});
  });
}

Tops eval_all_tops(const Model& model, const EvaluationOptions& options, const Job& job) {
  return guarded([&] {
    const formats::ModelFile& file = file_of(model);
    if (file.choices().top)
      throw bad_input("--top names one top, and --all-tops asks for all", "keep one of the two");
    eval::Request request = request_of(options);
    request.times = times_or_mission(std::move(request.times), request.mttf, file);
    request.planning.store = std::make_shared<eval::PartStore>();
    detail::TopsData tops = {{}, {}, options.digits};
    const Budget& budget = budget_of(job);
    const Diagnostics warnings =
        file.instantiate_tops(budget, [&](const std::string& name, const System& system) {
          budget.report("evaluating " + name);
          tops.names.push_back(name);
          tops.results.push_back(evaluate_top(name, system, request, budget));
        });
    tell(job, warnings.sorted());
    return Tops(std::make_shared<detail::TopsData>(std::move(tops)));
  });
}

std::vector<std::string> Tops::names() const { return data().names; }

Evaluation Tops::at(const std::string& name) const {
  return guarded([&] {
    const auto found = std::ranges::find(data().names, name);
    if (found == data().names.end()) throw bad_input(fmt::format("'{}' is not one of the tops", name));
    return evaluation_of(data().results[static_cast<std::size_t>(found - data().names.begin())],
                         data().digits);
  });
}

bool Tops::is_complete() const {
  return std::ranges::all_of(data().results,
                             [](const eval::ResultTable& each) { return each.how.is_complete; });
}

std::string Tops::write(Format format) const {
  return guarded([&] {
    require_room_for_parts(data().results.front(), format);
    return report::write_tops(data().names, data().results, {format_of(format), data().digits});
  });
}

}  // namespace failtime::api

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "cli/commands.h"
#include "cli/loading.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {
namespace {

constexpr std::size_t kSamples = 400;

struct Stretch {
  double from, to;
};

/// The shortest form of the models' paths that tells them apart.
std::vector<std::string> labels_for(const Options& options, std::span<const ModelFile> files) {
  if (!options.labels.empty()) {
    if (options.labels.size() == files.size()) return options.labels;
    throw bad_input(fmt::format("there are {} models but {} labels", files.size(), options.labels.size()),
                    "give --label once for each model");
  }
  std::vector<std::string> labels;
  for (const auto part : {&std::filesystem::path::stem, &std::filesystem::path::filename,
                          &std::filesystem::path::lexically_normal}) {
    labels.clear();
    for (const ModelFile& file : files)
      labels.push_back((std::filesystem::path(file.name()).*part)().string());
    if (std::set(labels.begin(), labels.end()).size() == labels.size()) break;
  }
  return labels;
}

/// The earliest and the latest time that `--time` names; a single time is the end.
std::optional<std::pair<Number, Number>> asked_times(std::vector<std::string> texts) {
  if (texts.empty()) return std::nullopt;
  for (std::string& text : texts) {
    if (std::ranges::count(text, ':') == 1) std::ranges::replace(text, ':', ',');
  }
  const std::vector<eval::Time> times = read_times(texts);
  const auto [earliest, latest] = std::ranges::minmax(times);
  if (!earliest || *latest == 0 || (times.size() > 1 && earliest == latest) ||
      !std::isnormal(static_cast<double>(*latest))) {
    throw bad_input("--time: a plot needs a finite stretch of time",
                    "write the end, as in --time 1e5, or FROM:TO");
  }
  return std::pair(times.size() == 1 ? Number(0) : *earliest, *latest);
}

/// From the first failures of any curve to the last.
Stretch natural_stretch(std::span<const std::unique_ptr<eval::Curve>> curves) {
  Stretch stretch = {HUGE_VAL, 0};
  for (const auto& curve : curves) {
    if (const auto lifespan = curve->lifespan())
      stretch = {std::min(stretch.from, lifespan->first), std::max(stretch.to, lifespan->second)};
  }
  if (stretch.to == 0)
    throw bad_input("nothing in the model changes with time",
                    "'failtime eval' gives its probability; or name a stretch with --time");
  for (const auto& curve : curves) {
    if (const eval::Time& end = curve->known_until())
      stretch.to = std::min(stretch.to, static_cast<double>(*end));
  }
  return {std::min(stretch.from, stretch.to / 10) / 10, stretch.to};
}

std::vector<double> sample(Stretch stretch, bool logarithmic) {
  std::vector<double> times;
  for (std::size_t i = 0; i < kSamples; ++i) {
    const double share = static_cast<double>(i) / kSamples;
    times.push_back(logarithmic ? std::exp(std::lerp(std::log(stretch.from), std::log(stretch.to), share))
                                : std::lerp(stretch.from, stretch.to, share));
  }
  times.front() = stretch.from;
  times.push_back(stretch.to);
  return times;
}

report::Trace trace(eval::Curve& curve, std::string label, std::span<const double> times) {
  report::Trace result{std::move(label), curve.spread(), {}};
  const std::vector<eval::Chance<Wide>> worst = curve.at(times, eval::End::Worst);
  const std::vector<eval::Chance<Wide>> best =
      result.spread == eval::Spread::None ? worst : curve.at(times, eval::End::Best);
  bool ends_differ = false;
  for (std::size_t i = 0; i < times.size(); ++i) {
    ends_differ = ends_differ || worst[i].failed > best[i].failed * (1 + 1e-9);
    result.values.push_back({worst[i], best[i]});
  }
  if (!ends_differ && result.spread == eval::Spread::Order) result.spread = eval::Spread::None;
  return result;
}

/// Puts the version without spares after each system that has some.
void add_bare_systems(std::vector<System>& systems, std::vector<std::string>& labels, Console& console) {
  for (std::size_t i = systems.size(); i-- > 0;) {
    const System& system = systems[i];
    if (std::ranges::none_of(system.ids(), [&](NodeId id) { return system.kind(id) == Kind::Spare; })) {
      console.tell(std::array{
          Diagnostic{Severity::Warning, labels[i] + " has no spares, so it is drawn once", {}, {}}});
      continue;
    }
    const auto next = static_cast<std::ptrdiff_t>(i + 1);
    systems.insert(systems.begin() + next, without_spares(system));
    labels.insert(labels.begin() + next, labels[i] + ", without spares");
    labels[i] += ", with spares";
  }
}

}  // namespace

Status run_plot(const Options& options, Console& console, const Budget& budget) {
  const report::PlotStyle style = read_plot_style(options);
  const report::Format format = read_style(options).format;
  const bool draws = options.format.empty() ? format == report::Format::Table
                                            : report::image_format(options.output).has_value();
  if (draws) (void)require_image_format(options.output);
  auto asked = asked_times(options.times);
  const std::vector<ModelFile> files = read_models(options, console, budget);
  if (const auto& mission = files.front().model().mission_time; mission && !asked) asked = {0, *mission};
  std::vector<std::string> labels = labels_for(options, files);
  std::vector<System> systems = systems_of(files, console, budget);
  if (options.compare_spares) add_bare_systems(systems, labels, console);

  eval::PlanOptions planning;
  if (asked) planning.horizon = static_cast<double>(asked->second);
  std::vector<std::unique_ptr<eval::Curve>> curves(systems.size());
  for_each_index(systems.size(), budget, [&](std::size_t i) {
    curves[i] = std::make_unique<eval::Curve>(
        systems[i], is_of_state(style.measure) ? eval::Question::State : eval::Question::FirstFailure,
        planning, budget);
    if (asked) curves[i]->check_known_at(asked->second);
  });
  Stretch stretch =
      asked ? Stretch{static_cast<double>(asked->first), planning.horizon} : natural_stretch(curves);
  if (!asked && !style.log_x) stretch.from = 0;
  if (style.log_x && stretch.from == 0) stretch.from = stretch.to * 1e-5;

  const std::vector<double> times = sample(stretch, style.log_x);
  std::vector<report::Trace> traces(curves.size());
  for_each_index(curves.size(), budget,
                 [&](std::size_t i) { traces[i] = trace(*curves[i], labels[i], times); });
  if (draws) deliver(report::chart_over_time(times, traces, style), options.output, console);
  if (!draws || !options.format.empty())
    deliver(report::write_traces(times, traces, style.measure, format), draws ? "-" : options.output,
            console);
  return std::ranges::count(traces, eval::Spread::Bounds, &report::Trace::spread) > 0 ? Status::Limit
                                                                                      : Status::Done;
}

}  // namespace failtime::cli

#include "api/tracing.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "eval/analysis.h"

namespace failtime::api {
namespace {

constexpr std::size_t kSamples = 400;

struct Stretch {
  double from, to;
};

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

report::Trace trace_one(eval::Curve& curve, std::string label, std::span<const double> times) {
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

}  // namespace

std::vector<std::string> short_names(std::span<const io::ModelFile> files) {
  std::vector<std::string> labels;
  for (const auto part : {&std::filesystem::path::stem, &std::filesystem::path::filename,
                          &std::filesystem::path::lexically_normal}) {
    labels.clear();
    for (const io::ModelFile& file : files)
      labels.push_back((std::filesystem::path(file.name()).*part)().string());
    if (std::set(labels.begin(), labels.end()).size() == labels.size()) break;
  }
  return labels;
}

void add_bare_systems(Lineup& lineup) {
  auto& [systems, labels] = lineup;
  for (std::size_t i = systems.size(); i-- > 0;) {
    if (!systems[i].has(Kind::Spare)) continue;
    const auto next = static_cast<std::ptrdiff_t>(i + 1);
    systems.insert(systems.begin() + next, without_spares(systems[i]));
    labels.insert(labels.begin() + next, labels[i] + ", without spares");
    labels[i] += ", with spares";
  }
}

report::Tracing trace(const Lineup& lineup, const std::optional<Period>& asked,
                      const report::PlotStyle& style, const Budget& budget) {
  eval::PlanOptions planning;
  if (asked) planning.horizon = static_cast<double>(asked->second);
  std::vector<std::unique_ptr<eval::Curve>> curves(lineup.systems.size());
  for_each_index(lineup.systems.size(), budget, [&](std::size_t i) {
    curves[i] = std::make_unique<eval::Curve>(
        lineup.systems[i], is_of_state(style.measure) ? eval::Question::State : eval::Question::FirstFailure,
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
                 [&](std::size_t i) { traces[i] = trace_one(*curves[i], lineup.labels[i], times); });
  return {times, std::move(traces)};
}

}  // namespace failtime::api

#include "api/tracing.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "analysis/reliability.h"
#include "base/sorting.h"
#include "eval/plan/jumps.h"

namespace failtime::api {
namespace {

constexpr std::size_t kSamples = 400;
/// Of a saw, in all: more teeth than a picture can part, and as many as are drawn in their true shape.
constexpr std::size_t kMostTeeth = 1200, kMostShapedTeeth = 200;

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

std::vector<double> sample(Stretch stretch, bool logarithmic, std::size_t count = kSamples) {
  std::vector<double> times;
  for (std::size_t i = 0; i < count; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(count);
    times.push_back(logarithmic ? std::exp(std::lerp(std::log(stretch.from), std::log(stretch.to), share))
                                : std::lerp(stretch.from, stretch.to, share));
  }
  times.front() = stretch.from;
  times.push_back(stretch.to);
  return times;
}

/// All the jumps in a stretch; or if they are more than `most`, about so many that are spread over it.
std::vector<double> moments_of(const eval::Jumps& jumps, Stretch stretch, bool logarithmic,
                               std::size_t most) {
  const auto next_after = [&](double time) { return std::ceil((time - jumps.first) / jumps.period); };
  // The first tooth may be the highest.
  stretch.from = std::min(std::max(stretch.from, jumps.first), stretch.to);
  std::vector<double> numbers;
  const double count = next_after(stretch.to) - next_after(stretch.from);
  if (count <= static_cast<double>(most)) {
    for (int i = -1; i <= count; ++i) numbers.push_back(next_after(stretch.from) + i);
  } else {
    std::ranges::transform(sample(stretch, logarithmic, most), std::back_inserter(numbers), next_after);
    numbers.push_back(numbers.back() - 1);
  }
  for (double& number : numbers) number = jumps.first + number * jumps.period;
  return numbers;
}

/// Even steps can fall in with the tests, and miss the whole saw. So both sides of each test are added.
void add_teeth(std::span<const eval::Jumps> all, Stretch stretch, bool logarithmic,
               std::vector<double>& times) {
  constexpr double kBeside = 1e-11;
  std::vector<std::pair<double, double>> teeth;
  for (const eval::Jumps& jumps : all) {
    for (const double moment :
         moments_of(jumps, stretch, logarithmic, std::max<std::size_t>(4, kMostTeeth / all.size())))
      teeth.emplace_back(moment, jumps.period);
  }
  for (const auto& [moment, period] : teeth) {
    times.insert(times.end(), {moment * (1 - kBeside), moment * (1 + kBeside)});
    if (teeth.size() > kMostShapedTeeth) continue;
    // A repair follows soon after the test.
    for (const double share : {1.0 / 128, 1.0 / 32, 1.0 / 8, 1.0 / 3, 2.0 / 3})
      times.push_back(moment + share * period);
  }
  std::erase_if(times,
                [&](double time) { return std::isnan(time) || time < stretch.from || time > stretch.to; });
  sort_unique(times);
}

report::Trace trace_one(eval::Curve& curve, std::string label, std::span<const double> times) {
  report::Trace result{std::move(label), curve.spread(), {}};
  const std::vector<Probability<ExtendedDouble>> worst = curve.at(times, End::Worst);
  const std::vector<Probability<ExtendedDouble>> best =
      result.spread == eval::RangeKind::None ? worst : curve.at(times, End::Best);
  bool ends_differ = false;
  for (std::size_t i = 0; i < times.size(); ++i) {
    ends_differ = ends_differ || worst[i].failed > best[i].failed * (1 + 1e-9);
    result.values.push_back({worst[i], best[i]});
  }
  if (!ends_differ && result.spread == eval::RangeKind::Order) result.spread = eval::RangeKind::None;
  return result;
}

}  // namespace

std::vector<std::string> short_names(std::span<const formats::ModelFile> files) {
  std::vector<std::string> labels;
  for (const auto part : {&std::filesystem::path::stem, &std::filesystem::path::filename,
                          &std::filesystem::path::lexically_normal}) {
    labels.clear();
    for (const formats::ModelFile& file : files)
      labels.push_back((std::filesystem::path(file.name()).*part)().string());
    if (std::set(labels.begin(), labels.end()).size() == labels.size()) break;
  }
  return labels;
}

void add_bare_systems(LabelledSystems& labelled) {
  auto& [systems, labels] = labelled;
  for (std::size_t i = systems.size(); i-- > 0;) {
    if (!systems[i].has(Kind::Spare)) continue;
    const auto next = static_cast<std::ptrdiff_t>(i + 1);
    systems.insert(systems.begin() + next, without_spares(systems[i]));
    labels.insert(labels.begin() + next, labels[i] + ", without spares");
    labels[i] += ", with spares";
  }
}

report::Tracing trace(const LabelledSystems& labelled, const std::optional<Period>& asked,
                      const report::PlotStyle& style, const Budget& budget) {
  eval::PlanOptions planning;
  if (asked) planning.horizon = static_cast<double>(asked->second);
  std::vector<std::unique_ptr<eval::Curve>> curves(labelled.systems.size());
  for_each_index(labelled.systems.size(), budget, [&](std::size_t i) {
    curves[i] = std::make_unique<eval::Curve>(
        labelled.systems[i],
        is_of_state(style.measure) ? eval::Question::State : eval::Question::FirstFailure, planning, budget);
    if (asked) curves[i]->check_known_at(asked->second);
  });
  Stretch stretch =
      asked ? Stretch{static_cast<double>(asked->first), planning.horizon} : natural_stretch(curves);
  if (!asked && !style.log_x) stretch.from = 0;
  if (style.log_x && stretch.from == 0) stretch.from = stretch.to * 1e-5;

  std::vector<eval::Jumps> jumps;
  for (const System& system : labelled.systems)
    std::ranges::copy(eval::find_jumps(system, is_of_state(style.measure)), std::back_inserter(jumps));
  sort_unique(jumps);
  std::vector<double> times = sample(stretch, style.log_x);
  if (!jumps.empty()) add_teeth(jumps, stretch, style.log_x, times);
  std::vector<report::Trace> traces(curves.size());
  for_each_index(curves.size(), budget,
                 [&](std::size_t i) { traces[i] = trace_one(*curves[i], labelled.labels[i], times); });
  return {times, std::move(traces)};
}

}  // namespace failtime::api

#include <failtime/failtime.h>
#include <fmt/format.h>

#include <algorithm>

#include "api/option_values.h"
#include "api/picture.h"
#include "api/tracing.h"

namespace failtime::api {

struct detail::PlotData {
  report::Tracing tracing;
  report::PlotStyle style;
};

namespace {

/// The earliest and the latest time that `--time` names; a single time is the end.
std::optional<Period> asked_times(std::vector<std::string> texts) {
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
  return std::pair(times.size() == 1 ? Rational(0) : *earliest, *latest);
}

}  // namespace

Plot plot(const std::vector<Model>& models, const PlotOptions& options, const Job& job) {
  return guarded([&] {
    const report::PlotStyle style = style_of(options.style);
    auto asked = asked_times(texts_of(options.times));
    const std::vector<formats::ModelFile> files = files_of(models);
    if (!asked) asked = period_until(files.front().model().mission_time);
    if (!options.labels.empty() && options.labels.size() != files.size()) {
      throw bad_input(fmt::format("there are {} models but {} labels", files.size(), options.labels.size()),
                      "give --label once for each model");
    }
    LabelledSystems labelled = {systems_of(files, job),
                                options.labels.empty() ? short_names(files) : options.labels};
    for (std::size_t i = 0; options.compare_spares && i < files.size(); ++i) {
      if (!labelled.systems[i].has(Kind::Spare))
        warn(job, labelled.labels[i] + " has no spares, so it is drawn once");
    }
    if (options.compare_spares) add_bare_systems(labelled);
    return Plot(std::make_shared<detail::PlotData>(
        detail::PlotData{trace(labelled, asked, style, budget_of(job)), style}));
  });
}

bool Plot::is_complete() const {
  return std::ranges::count(data().tracing.traces, eval::RangeKind::Bounds, &report::Trace::spread) == 0;
}

Picture Plot::picture() const {
  return picture_of(report::chart_over_time(data().tracing.times, data().tracing.traces, data().style));
}

std::string Plot::write(Format format) const {
  return report::write_traces(data().tracing.times, data().tracing.traces, data().style.measure,
                              format_of(format));
}

}  // namespace failtime::api

#include <filesystem>

#include "analysis/moment.h"
#include "api/chapter.h"
#include "api/comparison.h"
#include "api/moment.h"
#include "api/tracing.h"
#include "base/files.h"
#include "base/spelling.h"
#include "report/diagram/painter.h"

namespace failtime::api {
namespace {

/// A tree and a diagram belong together if there is no other model, or if they have one name.
bool are_paired(const std::vector<Model>& models, std::size_t first, std::size_t second) {
  const auto stem = [&](std::size_t i) { return std::filesystem::path(models[i].name()).stem(); };
  return models[first].formalism() != models[second].formalism() &&
         (models.size() == 2 || stem(first) == stem(second));
}

report::page::Pairing judge(const Model& first, const Model& second, SectionRunner& runner, const Job& job) {
  report::page::Pairing pairing = {first.name(), second.name()};
  std::optional<Comparison> comparison;
  pairing.comparison =
      runner.find([&] { return comparison.emplace(compare(first, second, {}, job)).data().result; });
  if (comparison && comparison->verdict() == Verdict::Unknown) runner.note_bounds();
  if (comparison && comparison->verdict() == Verdict::Different)
    pairing.picture =
        runner.find([&] { return report::diagram::paint(sketch_of(*comparison, {}, job), budget_of(job)); });
  return pairing;
}

}  // namespace

void Report::save(const std::string& path) const {
  guarded([&] { write_file(path, html); });
}

Report write_report(const std::vector<Model>& models, const ReportOptions& options, const Job& job) {
  return guarded([&] {
    const std::vector<formats::ModelFile> files = files_of(models);
    const LabelledSystems labelled = {systems_of(files, job), short_names(files)};
    report::page::ReportData data = {
        options.title.empty() ? "Reliability of " + in_words(labelled.labels, 3) : options.title,
        options.time_unit, std::string(version())};
    SectionRunner runner(job);
    for (std::size_t i = 0; i < models.size(); ++i) {
      data.chapters.push_back(
          study(models[i], labelled.systems[i], labelled.labels[i], options.time, runner, job));
      for (std::size_t earlier = 0; earlier < i; ++earlier) {
        if (are_paired(models, earlier, i))
          data.pairings.push_back(judge(models[earlier], models[i], runner, job));
      }
    }
    if (models.size() > 1 && !std::ranges::all_of(labelled.systems, eval::is_timeless)) {
      const auto stretch = period_until(stated_time(options.time, files.front()).value_or(std::nullopt));
      data.all_curves = runner.find([&] { return trace(labelled, stretch, {}, budget_of(job)); });
    }
    return Report{report::page::write_page(data), runner.is_complete()};
  });
}

}  // namespace failtime::api

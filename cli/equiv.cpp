#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/loading.h"
#include "cli/name_map.h"
#include "cli/output.h"
#include "cli/values.h"
#include "equiv/certificate/certificate.h"
#include "equiv/generic/separation.h"
#include "equiv/prove.h"
#include "report/comparison.h"

namespace failtime::cli {
namespace {

equiv::Subject subject_of(const ModelFile& file, const System& system, const Options& options,
                          const Budget& budget) {
  return {file.model(),
          file.top(),
          file.choices().settings,
          options.without_spares,
          system,
          [&](std::span<const Setting> further) { return file.instantiate(budget, further).system; }};
}

/// For all parameter values if the verdict is, and otherwise for those that the verdict speaks of.
std::string certificate_for(const equiv::Comparison& comparison, const equiv::Both<equiv::Subject>& subjects,
                            const equiv::Rules& rules, Console& console, const Budget& budget) {
  try {
    if (comparison.for_all && comparison.has_parameters) return equiv::certify_for_all(subjects, rules);
  } catch (const NotGeneric& obstacle) {
    console.tell(std::array{Diagnostic{
        Severity::Warning,
        fmt::format("the certificate covers the given parameter values only, because {}", obstacle.what()),
        "write one for each size that matters, with --set",
        {}}});
  }
  return equiv::certify(equiv::instantiate_at(subjects[0], comparison.settings),
                        equiv::instantiate_at(subjects[1], comparison.settings), rules, budget);
}

}  // namespace

Status run_equiv(const Options& options, Console& console, const Budget& budget) {
  const report::Format format = read_style(options).format;
  std::vector<ModelFile> files = read_models(options, console, budget);
  for (ModelFile& file : files) {
    if (options.for_all) file.fill_missing_values(budget, true);
  }
  const std::vector<System> systems = systems_of(files, console, budget);
  const equiv::Rules rules = {options.structure_only, options.map.empty()
                                                          ? pair_plain_names(systems)
                                                          : read_name_map(options.map, systems)};
  const equiv::Both<equiv::Subject> subjects = {subject_of(files[0], systems[0], options, budget),
                                                subject_of(files[1], systems[1], options, budget)};
  const equiv::Comparison comparison = equiv::prove(subjects, rules, options.for_all, budget);
  deliver(report::write_comparison(comparison, files[0].name(), files[1].name(), format), options.output,
          console);
  if (!options.certificate.empty())
    deliver(certificate_for(comparison, subjects, rules, console, budget), options.certificate, console);
  if (comparison.verdict == equiv::Verdict::Unknown) return Status::Limit;
  return comparison.verdict == equiv::Verdict::Equivalent ? Status::Done : Status::Different;
}

}  // namespace failtime::cli

#include "cli/commands.h"
#include "cli/loading.h"
#include "cli/output.h"
#include "cli/values.h"
#include "equiv/compare.h"
#include "report/comparison.h"

namespace failtime::cli {

Status run_equiv(const Options& options, Console& console, const Budget& budget) {
  const report::Format format = read_style(options).format;
  const std::vector<ModelFile> files = read_models(options, console, budget);
  const std::vector<System> systems = systems_of(files, console, budget);
  const equiv::Comparison comparison = equiv::compare(systems[0], systems[1], budget);
  deliver(report::write_comparison(comparison, files[0].name(), files[1].name(), format), options.output,
          console);
  if (comparison.verdict == equiv::Verdict::Unknown) return Status::Limit;
  return comparison.verdict == equiv::Verdict::Equivalent ? Status::Done : Status::Different;
}

}  // namespace failtime::cli

#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {

Status run_cutsets(const Options& options, Console& console, const api::Job& job) {
  const api::Format format = read_format(options);
  api::CutSetOptions chosen = {read_moment(options), options.max_order, options.limit,
                               std::nullopt,         options.paths,     options.count};
  if (!options.cutoff.empty()) chosen.cutoff = options.cutoff;
  deliver(api::cutsets(load_model(options, console, job), chosen, job).write(format), options.output,
          console);
  return Status::Done;
}

}  // namespace failtime::cli

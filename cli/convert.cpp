#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {

Status run_convert(const Options& options, Console& console, const api::Job& job) {
  const api::Model model = load_model(options, console, job);
  api::ConvertOptions chosen = {.destination = options.output};
  if (!options.target.empty())
    chosen.to = static_cast<api::Language>(
        read_choice("--to", options.target, {"dft", "drbd", "galileo", "openpsa"}));
  deliver(api::convert(model, chosen, job), options.output, console);
  return Status::Done;
}

}  // namespace failtime::cli

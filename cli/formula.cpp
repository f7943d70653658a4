#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {

Status run_formula(const Options& options, Console& console, const api::Job& job) {
  const std::string extension = extension_of(options.output);
  const std::string implied = extension == ".tex" ? "latex" : (extension == ".json" ? "json" : "text");
  const std::string format = options.format.empty() || options.format == "table" ? implied : options.format;
  const auto notation =
      static_cast<api::Notation>(read_choice("--format", format, {"text", "latex", "json"}));
  api::FormulaOptions chosen = {.polynomial = options.polynomial};
  if (!options.measure.empty() &&
      read_choice("--measure", options.measure, {"reliability", "unreliability"}) == 1)
    chosen.measure = api::Measure::Unreliability;
  deliver(api::formula(load_model(options, console, job), chosen, job).write(notation), options.output,
          console);
  return Status::Done;
}

}  // namespace failtime::cli

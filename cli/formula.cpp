#include <filesystem>

#include "api/context.h"
#include "api/option_values.h"
#include "base/spelling.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"
#include "report/formula.h"
#include "report/polynomial.h"

namespace failtime::cli {
namespace {

report::Notation read_notation(const Options& options) {
  const std::string extension = lower_case(std::filesystem::path(options.output).extension().string());
  const std::string implied = extension == ".tex" ? "latex" : (extension == ".json" ? "json" : "text");
  const std::string format = options.format.empty() || options.format == "table" ? implied : options.format;
  return static_cast<report::Notation>(api::read_choice("--format", format, {"text", "latex", "json"}));
}

}  // namespace

Status run_formula(const Options& options, Console& console, const api::Job& job) {
  const Budget& budget = api::budget_of(job);
  const report::Notation notation = read_notation(options);
  const bool of_failure = !options.measure.empty() && api::read_choice("--measure", options.measure,
                                                                       {"reliability", "unreliability"}) == 1;
  formats::ModelFile file = api::file_of(load_model(options, console, job));
  const std::vector<Setting> settings = file.choices().settings;
  file.fill_missing_values(budget, options.polynomial);
  const System system = api::system_of(file, job);
  if (options.polynomial) {
    Diagnostics warnings(system.sources());
    const eval::ReliabilityPolynomial polynomial =
        eval::find_polynomial(system, of_failure, warnings, budget);
    console.tell(warnings.sorted());
    deliver(report::write_polynomial(polynomial, notation), options.output, console);
    return Status::Done;
  }
  eval::ClosedForm form =
      eval::find_closed_form({file.model(), file.top(), of_failure, options.without_spares}, system);
  for (auto& [name, value] : form.parameters) {
    for (const Setting& setting : settings) {
      if (setting.name == name) value = setting.value;
    }
  }
  deliver(report::write_closed_form(form, notation), options.output, console);
  return Status::Done;
}

}  // namespace failtime::cli

#include "cli/commands.h"
#include "cli/loading.h"
#include "cli/output.h"
#include "cli/values.h"
#include "eval/analysis.h"
#include "report/evaluation.h"

namespace failtime::cli {

Status run_eval(const Options& options, Console& console, const Budget& budget) {
  eval::Request request = read_request(options);
  const report::Style style = read_style(options);
  if (request.explain && style.format == report::Format::Csv)
    throw bad_input("--explain does not fit into CSV", "use --format table or json");
  const ModelFile file = std::move(read_models(options, console, budget).front());
  const System system = file.system(console, budget);
  if (request.times.empty() && !request.mttf && file.model().mission_time)
    request.times = {file.model().mission_time};
  const eval::Evaluation evaluation = eval::evaluate(system, request, budget);
  deliver(report::write_evaluation(evaluation, style), options.output, console);
  return evaluation.has_bounds() ? Status::Limit : Status::Done;
}

}  // namespace failtime::cli

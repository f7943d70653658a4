#include "cli/commands.h"
#include "cli/loading.h"
#include "cli/output.h"
#include "cli/values.h"
#include "core/repair.h"
#include "eval/analysis.h"
#include "eval/moment.h"
#include "report/evaluation.h"
#include "report/performance.h"

namespace failtime::cli {
namespace {

std::string performance_of(const System& system, const eval::Request& request, const report::Style& style,
                           const Budget& budget) {
  if (request.mttf || request.availability || request.explain)
    throw bad_input("--performance does not go with --mttf, --availability or --explain",
                    "ask for them in a second command");
  const bool is_timeless = eval::is_timeless(system);
  std::vector<eval::Time> times = request.times;
  if (times.empty() && !is_timeless && !has_repair(system))
    throw bad_input("the performance changes with time", "name the times with --time");
  if (times.empty()) times = {is_timeless ? eval::Time(0) : eval::Time()};
  return report::write_performance(eval::find_performance(system, times, request.digits, budget),
                                   is_timeless && request.times.empty(), style);
}

}  // namespace

Status run_eval(const Options& options, Console& console, const Budget& budget) {
  eval::Request request = read_request(options);
  const report::Style style = read_style(options);
  if (request.explain && style.format == report::Format::Csv)
    throw bad_input("--explain does not fit into CSV", "use --format table or json");
  const ModelFile file = std::move(read_models(options, console, budget).front());
  const System system = file.system(console, budget);
  if (request.times.empty() && !request.mttf && file.model().mission_time)
    request.times = {file.model().mission_time};
  if (options.performance) {
    deliver(performance_of(system, request, style, budget), options.output, console);
    return Status::Done;
  }
  const eval::Evaluation evaluation = eval::evaluate(system, request, budget);
  deliver(report::write_evaluation(evaluation, style), options.output, console);
  return evaluation.has_bounds() ? Status::Limit : Status::Done;
}

}  // namespace failtime::cli

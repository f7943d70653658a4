#include "analysis/moment.h"
#include "api/context.h"
#include "api/evaluation.h"
#include "api/moment.h"
#include "api/picture.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"
#include "core/system/repair.h"
#include "report/performance.h"

namespace failtime::cli {
namespace {

std::string performance_of(const formats::ModelFile& file, const eval::Request& request, api::Format format,
                           const api::Job& job) {
  if (request.mttf || request.availability || request.explain)
    throw bad_input("--performance does not go with --mttf, --availability or --explain",
                    "ask for them in a second command");
  const System system = api::system_of(file, job);
  const bool is_timeless = eval::is_timeless(system);
  std::vector<eval::Time> times = api::times_or_mission(request.times, false, file);
  if (times.empty() && !is_timeless && !has_repair(system))
    throw bad_input("the performance changes with time", "name the times with --time");
  const bool hides_time = is_timeless && times.empty();
  if (times.empty()) times = {is_timeless ? eval::Time(0) : eval::Time()};
  return report::write_performance(eval::find_performance(system, times, request.digits, api::budget_of(job)),
                                   hides_time, {api::format_of(format), request.digits});
}

}  // namespace

Status run_eval(const Options& options, Console& console, const api::Job& job) {
  const api::Format format = read_format(options);
  if (options.explain) api::require_room_for_parts(api::format_of(format));
  const api::Model model = load_model(options, console, job);
  if (options.performance) {
    deliver(performance_of(api::file_of(model), api::request_of(read_measures(options)), format, job),
            options.output, console);
    return Status::Done;
  }
  const api::Evaluation evaluation = api::evaluate(model, read_measures(options), job);
  deliver(evaluation.write(format), options.output, console);
  return status_of(evaluation.is_complete());
}

}  // namespace failtime::cli

#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {

Status run_eval(const Options& options, Console& console, const api::Job& job) {
  const api::Format format = read_format(options);
  if (options.explain && format == api::Format::Csv)
    throw bad_input("--explain does not fit into CSV", "use --format table or json");
  const api::Model model = load_model(options, console, job);
  const api::EvaluationOptions chosen = read_measures(options);
  if (options.performance) {
    if (options.mttf || options.availability || options.explain || options.all_tops)
      throw bad_input("--performance does not go with --mttf, --availability, --explain or --all-tops",
                      "ask for them in a second command");
    deliver(api::performance(model, {chosen.times, chosen.digits}, job).write(format), options.output,
            console);
    return Status::Done;
  }
  const auto finish = [&](const auto& results) {
    deliver(results.write(format), options.output, console);
    return status_of(results.is_complete());
  };
  return options.all_tops ? finish(api::eval_all_tops(model, chosen, job))
                          : finish(api::eval(model, chosen, job));
}

}  // namespace failtime::cli

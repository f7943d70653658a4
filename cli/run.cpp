#include <fmt/core.h>

#include <array>
#include <new>

#include "cli/commands.h"
#include "cli/loading.h"
#include "cli/output.h"
#include "cli/values.h"

namespace failtime::cli {
namespace {

void check_model_count(const Options& options) {
  const std::vector<std::span<const std::string>> models = group_paths(options);
  const std::size_t count = models.size();
  if (options.command == Command::Equiv && count != 2) {
    throw bad_input(fmt::format("'equiv' compares two models, not {}", count), "write: failtime equiv A B");
  }
  if (!takes_many_models(options.command) && count != 1) {
    throw bad_input(fmt::format("this command takes one model, but '{}' follows '{}'", models[1].front(),
                                models[0].back()),
                    "separate the values of an option with commas, not spaces");
  }
}

Status dispatch(std::span<const std::string> arguments, Console& console, const Team& team) {
  const std::variant<Options, std::string> parsed = parse_arguments(arguments);
  if (const auto* help = std::get_if<std::string>(&parsed)) {
    console.print(*help);
    return Status::Done;
  }
  const auto& options = std::get<Options>(parsed);
  if (team.rank > 0 && options.command != Command::Simulate && options.command != Command::Sweep)
    return Status::Done;
  check_model_count(options);
  std::vector<std::string> taken = options.models;
  taken.push_back(options.map);
  for (const std::string& path : {options.output, options.plot, options.certificate, options.checkpoint}) {
    if (team.rank == 0) check_destination(path, taken);
  }
  if (!options.checkpoint.empty() && (options.checkpoint == "-" || options.checkpoint == options.output ||
                                      options.checkpoint == options.plot))
    throw bad_input("the checkpoint needs a file of its own", "name another one");
  if (!options.certificate.empty() && options.certificate == (options.output.empty() ? "-" : options.output))
    throw bad_input("the verdict and the certificate would go to the same place",
                    "name another file for one of them");
  Limits limits = read_limits(options);
  limits.team = team;
  if (team.size > 1 && !options.threads) limits.threads = 1;
  // What a seed gives must not depend on the time that is allowed.
  limits.has_fixed_effort = options.command == Command::Simulate;
  limits.interrupted = &console.interrupted;
  limits.progress = [&console](std::string_view task, std::optional<double> share) {
    console.show_progress(task, share);
  };
  constexpr std::array kCommands = {run_check,   run_eval,    run_equiv,   run_plot,       run_sweep,
                                    run_convert, run_formula, run_cutsets, run_importance, run_simulate};
  return kCommands.at(static_cast<std::size_t>(options.command))(options, console, Budget(std::move(limits)));
}

Status refuse(const Refusal& refusal, Console& console) {
  console.tell(refusal.diagnostics());
  return status_of(refusal);
}

}  // namespace

Status status_of(const Refusal& refusal) {
  return refusal.cause() == Refusal::Cause::Limit ? Status::Limit : Status::BadInput;
}

Status run(std::span<const std::string> arguments, Console& console, const Team& team) {
  try {
    const Status status = dispatch(arguments, console, team);
    console.clear_progress();
    return status;
  } catch (const Refusal& refusal) {
    return refuse(refusal, console);
  } catch (const std::bad_alloc&) {
    return refuse(limit_reached("the memory ran out"), console);
  } catch (const std::exception& problem) {
    return refuse(limit_reached(fmt::format("no answer can be given: {}", problem.what())), console);
  }
}

}  // namespace failtime::cli

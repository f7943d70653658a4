#include "cli/commands.h"
#include "cli/moment.h"
#include "cli/output.h"
#include "cli/values.h"
#include "core/repair.h"
#include "eval/moment.h"
#include "report/cut_sets.h"

namespace failtime::cli {
namespace {

std::optional<Number> read_cutoff(const std::string& text) {
  if (text.empty()) return std::nullopt;
  const std::vector<std::optional<Number>> numbers = read_numbers("--cutoff", text);
  if (numbers.size() == 1 && numbers.front() && *numbers.front() >= 0 && *numbers.front() <= 1)
    return numbers.front();
  throw bad_input("--cutoff: '" + text + "' is not a probability",
                  "write one number from 0 to 1, such as 1e-9");
}

}  // namespace

Status run_cutsets(const Options& options, Console& console, const Budget& budget) {
  const report::Style style = read_style(options);
  eval::CutRequest request = {options.paths,     options.count, {},
                              options.max_order, options.limit, read_cutoff(options.cutoff)};
  const ModelFile file = std::move(read_models(options, console, budget).front());
  const System system = file.system(console, budget);
  const std::optional<eval::Time> stated = stated_time(options, file.model());
  const bool ranks = request.cutoff || (request.limit && !request.counts_only);
  if (find_repaired_dynamics(system) != kNoNode) {
    console.tell(std::array{Diagnostic{Severity::Warning,
                                       "these are the sequences in which nothing is repaired",
                                       "with repairs between the failures, others may fail the top too",
                                       {}}});
  }
  if (const NodeId level = find_level(system); level != kNoNode) {
    if (ranks || request.paths) throw refuse_levels(system, level);
  } else if (!file.model().unquantified.empty()) {
    if (ranks)
      throw bad_input("some events have no probability, so the sets cannot be ranked",
                      "give each one, or choose sets with --max-order");
  } else if (ranks || (!request.counts_only && (stated || eval::is_timeless(system)))) {
    warn_of_repair(system, console);
    request.time.emplace(stated ? *stated : assumed_time(system, console, budget));
  }
  deliver(report::write_cut_sets(eval::find_cut_sets(system, request, budget), request, style),
          options.output, console);
  return Status::Done;
}

}  // namespace failtime::cli

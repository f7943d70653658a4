#include <algorithm>

#include "api/context.h"
#include "api/picture.h"
#include "base/spelling.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/values.h"
#include "equiv/absorbed.h"
#include "report/messages.h"

namespace failtime::cli {
namespace {

report::CheckedFile check(formats::ModelFile file, const Budget& budget) {
  file.report_unquantified_as(Severity::Warning);
  const bool has_several_tops = file.take_all_tops();
  auto [system, warnings] = file.instantiate(budget);
  if (has_several_tops)
    warnings.warning({}, "the model has several tops: " + in_words(file.model().possible_tops),
                     "the other commands need one, chosen with --top");
  for (const NodeId id : has_several_tops ? std::vector<NodeId>() : equiv::find_absorbed(system, budget)) {
    warnings.warning(
        system[id].where,
        system.mention(id) + " cannot affect the top: whenever it could, other failures have decided",
        "check the gates that list it");
  }
  report::CheckedFile checked{file.name(), warnings.sorted(), true};
  for (const NodeId id : system.ids()) {
    if (system[id].where.file != Span::kNoFile)
      ++(system.kind(id) == Kind::Component ? checked.components : checked.gates);
  }
  return checked;
}

}  // namespace

Status run_check(const Options& options, Console& console, const api::Job& job) {
  const Budget& budget = api::budget_of(job);
  const report::Format format = api::format_of(read_format(options));
  const formats::Loading loading = api::loading_of(read_model_options(options, console));
  std::vector<report::CheckedFile> files;
  Status status = Status::Done;
  for (const std::span<const std::string> paths : formats::group_paths(options.models, false)) {
    try {
      files.push_back(check({formats::read_texts(paths, &console.in()), loading, budget}, budget));
    } catch (const EngineError& refusal) {
      files.push_back({paths.front(), refusal.diagnostics()});
      status = std::max(status, !refusal.is_bad_input() ? Status::Limit : Status::BadInput);
    }
    console.tell(files.back().diagnostics);
  }
  // Like every command, it leaves an output file alone when the input is bad.
  deliver(report::write_checks(files, format), status == Status::Done ? options.output : "-", console);
  return status;
}

}  // namespace failtime::cli

#include <failtime/failtime.h>

#include <algorithm>

#include "api/context.h"
#include "api/picture.h"
#include "base/spelling.h"
#include "equiv/absorbed.h"
#include "report/messages.h"

namespace failtime::api {

struct detail::CheckData {
  std::vector<report::CheckedFile> files;
  bool is_complete = true;
};

namespace {

report::CheckedFile check_file(formats::ModelFile file, const Budget& budget) {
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

void add_check(detail::CheckData& checks, const std::string& name,
               const std::function<formats::ModelFile()>& read, const Budget& budget) {
  try {
    checks.files.push_back(check_file(read(), budget));
  } catch (const EngineError& refusal) {
    checks.files.push_back({name, refusal.diagnostics()});
    checks.is_complete = checks.is_complete && refusal.is_bad_input();
  }
}

}  // namespace

Check check(const Model& model, const Job& job) {
  return guarded([&] {
    const auto checks = std::make_shared<detail::CheckData>();
    add_check(*checks, model.name(), [&] { return file_of(model); }, budget_of(job));
    return Check(checks);
  });
}

Check check(const std::vector<std::string>& paths, const ModelOptions& options, const Job& job) {
  return guarded([&] {
    const formats::Loading loading = loading_of(options);
    const auto checks = std::make_shared<detail::CheckData>();
    for (const std::span<const std::string> parts : formats::group_paths(paths, false)) {
      const auto read = [&] {
        return formats::ModelFile(formats::read_texts(parts, options.input, options.source_provider), loading,
                                  budget_of(job));
      };
      add_check(*checks, parts.front(), read, budget_of(job));
    }
    return Check(checks);
  });
}

bool Check::is_valid() const { return std::ranges::all_of(data().files, &report::CheckedFile::valid); }
bool Check::is_complete() const { return data().is_complete; }

std::vector<Message> Check::messages() const {
  std::vector<Message> all;
  for (const report::CheckedFile& file : data().files)
    std::ranges::transform(file.diagnostics, std::back_inserter(all), message_of);
  return all;
}

std::string Check::write(Format format) const {
  return report::write_checks(data().files, format_of(format));
}

}  // namespace failtime::api

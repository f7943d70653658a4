#include "report/messages.h"

#include <fmt/format.h>

#include <algorithm>

#include "report/json.h"
#include "report/table.h"

namespace failtime::report {
namespace {

std::string name_of(Severity severity) { return severity == Severity::Error ? "error" : "warning"; }

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string summary(const CheckedFile& file) {
  const auto errors =
      static_cast<std::size_t>(std::ranges::count(file.diagnostics, Severity::Error, &Diagnostic::severity));
  const std::size_t warnings = file.diagnostics.size() - errors;
  const std::string state = file.valid ? fmt::format("ok, {} and {}", counted(file.components, "component"),
                                                     counted(file.gates, "gate"))
                                       : counted(errors, "error");
  return printable(
      fmt::format("{}: {}{}\n", file.name, state, warnings > 0 ? ", " + counted(warnings, "warning") : ""));
}

std::string to_json(const CheckedFile& file) {
  std::vector<std::string> diagnostics;
  diagnostics.reserve(file.diagnostics.size());
  for (const auto& [severity, message, hint, place] : file.diagnostics) {
    json::Object entry;
    entry.add("severity", json::string(name_of(severity)));
    if (place.line > 0) {
      entry.add("file", json::string(place.file))
          .add("line", std::to_string(place.line))
          .add("column", std::to_string(place.column));
    }
    diagnostics.push_back(
        entry.add("message", json::string(message)).add("hint", json::string(hint)).in_one_line());
  }
  json::Object object;
  object.add("model", json::string(file.name)).add("valid", file.valid ? "true" : "false");
  if (file.valid)
    object.add("components", std::to_string(file.components)).add("gates", std::to_string(file.gates));
  return object.add("diagnostics", json::list(diagnostics)).in_lines();
}

}  // namespace

std::string to_text(const Diagnostic& diagnostic) {
  const Place& place = diagnostic.place;
  std::string text =
      fmt::format("{}: {}: {}\n",
                  place.line > 0 ? fmt::format("{}:{}:{}", place.file, place.line, place.column) : "failtime",
                  name_of(diagnostic.severity), diagnostic.message);
  if (!place.excerpt.empty()) {
    std::string excerpt = place.excerpt;
    std::ranges::replace(excerpt, '\t', ' ');
    const std::size_t margin = std::max<std::size_t>(5, std::to_string(place.line).size());
    text += fmt::format("{:>{}} | {}\n", place.line, margin, excerpt);
    text += fmt::format("{:{}} | {:{}}{:~<{}}\n", "", margin, "", place.caret, "^", place.length);
  }
  if (!diagnostic.hint.empty()) text += fmt::format("  hint: {}\n", diagnostic.hint);
  return printable(text);
}

std::string write_checks(std::span<const CheckedFile> files, Format format) {
  std::string text;
  std::vector<std::string> models;
  Table table = {{"severity", "file", "line", "column", "message", "hint"}};
  for (const CheckedFile& file : files) {
    text += summary(file);
    models.push_back(to_json(file));
    for (const auto& [severity, message, hint, place] : file.diagnostics) {
      table.push_back({name_of(severity), as_csv_text(place.line > 0 ? place.file : file.name),
                       std::to_string(place.line), std::to_string(place.column), as_csv_text(message),
                       as_csv_text(hint)});
    }
  }
  if (format == Format::Json) return json::Object().add("models", json::list(models)).in_lines() + '\n';
  return format == Format::Csv ? to_csv(table) : text;
}

}  // namespace failtime::report

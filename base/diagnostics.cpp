#include "base/diagnostics.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/utf8.h"

namespace failtime {
namespace {

constexpr std::size_t kMostReported = 500;
constexpr std::size_t kExcerptMargin = 100;

std::vector<std::uint32_t> find_line_starts(std::string_view text) {
  std::vector<std::uint32_t> starts = {0};
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] > '\r') continue;
    if (text[at] == '\r' || (text[at] == '\n' && (at == 0 || text[at - 1] != '\r')))
      starts.push_back(static_cast<std::uint32_t>(at + 1));
  }
  return starts;
}

std::string first_error(const std::vector<Diagnostic>& diagnostics) {
  const auto found = std::ranges::find(diagnostics, Severity::Error, &Diagnostic::severity);
  return found == diagnostics.end() ? std::string() : found->message;
}

}  // namespace

std::uint32_t Sources::add(std::string name, std::string text) {
  std::vector<std::uint32_t> line_starts = find_line_starts(text);
  files_.push_back({std::move(name), std::move(text), std::move(line_starts)});
  return static_cast<std::uint32_t>(files_.size() - 1);
}

Place Sources::locate(Span span) const {
  if (span.file == Span::kNoFile) return {};
  const std::string_view all = text(span.file);
  const std::size_t start = std::min<std::size_t>(span.offset, all.size());
  const std::size_t line_start = all.substr(0, start).find_last_of("\r\n") + 1;  // npos + 1 is 0.
  const std::size_t line_end = std::min(all.find_first_of("\r\n", start), all.size());
  std::size_t from = start - std::min(start - line_start, kExcerptMargin);
  std::size_t to = std::min(line_end, start + kExcerptMargin);
  while (from > line_start && continues_character(all[from])) --from;
  while (to < line_end && continues_character(all[to])) ++to;
  const std::vector<std::uint32_t>& starts = files_[span.file].line_starts;
  const std::string lead = from > line_start ? "..." : "";
  return {.file = name(span.file),
          .line = static_cast<std::size_t>(std::ranges::upper_bound(starts, start) - starts.begin()),
          .column = 1 + count_characters(all.substr(line_start, start - line_start)),
          .length = count_characters(all.substr(start, std::min<std::size_t>(span.length, to - start))),
          .excerpt = lead + std::string(all.substr(from, to - from)) + (to < line_end ? "..." : ""),
          .caret = lead.size() + count_characters(all.substr(from, start - from))};
}

EngineError::EngineError(Cause cause, std::vector<Diagnostic> diagnostics)
    : std::runtime_error(first_error(diagnostics)),
      cause_(cause),
      diagnostics_(std::make_shared<const std::vector<Diagnostic>>(std::move(diagnostics))) {}

EngineError bad_input(std::string message, std::string hint, Place place) {
  return {EngineError::Cause::BadInput,
          {{Severity::Error, std::move(message), std::move(hint), std::move(place)}}};
}

EngineError unsupported(std::string message, std::string hint, Place place) {
  return {EngineError::Cause::Unsupported,
          {{Severity::Error, std::move(message), std::move(hint), std::move(place)}}};
}

EngineError limit_reached(std::string message, std::string hint, Place place) {
  return {EngineError::Cause::ResourceLimit,
          {{Severity::Error, std::move(message), std::move(hint), std::move(place)}}};
}

EngineError interrupted(std::string message, std::string hint) {
  return {EngineError::Cause::Interrupted, {{Severity::Error, std::move(message), std::move(hint), {}}}};
}

void Diagnostics::error(Span where, std::string message, std::string hint) {
  add(Severity::Error, where, std::move(message), std::move(hint));
}

void Diagnostics::warning(Span where, std::string message, std::string hint) {
  add(Severity::Warning, where, std::move(message), std::move(hint));
}

bool Diagnostics::would_drop_error(Span where) const {
  return errors_ > kMostReported || seen_.contains({where.file, where.offset, ""});
}

void Diagnostics::add(Severity severity, Span where, std::string message, std::string hint) {
  const bool is_error = severity == Severity::Error;
  std::size_t& count = is_error ? errors_ : warnings_;
  if (count > kMostReported) return;
  std::string topic;  // Errors are one to a place; warnings one to a place and a remedy.
  if (!is_error) topic = "warning " + hint;
  if (where.file == Span::kNoFile) topic = message;
  if (!seen_.insert({where.file, where.offset, std::move(topic)}).second) return;
  if (++count > kMostReported) {
    where = {};
    message = fmt::format("only the first {} {} are shown", kMostReported, is_error ? "errors" : "warnings");
    hint.clear();
  }
  entries_.push_back({where, {severity, std::move(message), std::move(hint), sources_->locate(where)}});
}

std::string Diagnostics::mention(Span where) const {
  const Place place = sources_->locate(where);
  return fmt::format("{}:{}", place.file, place.line);
}

std::vector<Diagnostic> Diagnostics::sorted() const {
  std::vector<Entry> entries = entries_;
  std::ranges::stable_sort(entries, {},
                           [](const Entry& e) { return std::pair(e.where.file, e.where.offset); });
  std::vector<Diagnostic> diagnostics;
  diagnostics.reserve(entries.size());
  for (Entry& entry : entries) diagnostics.push_back(std::move(entry.diagnostic));
  return diagnostics;
}

void Diagnostics::throw_if_errors() const {
  if (has_errors()) throw EngineError(EngineError::Cause::BadInput, sorted());
}

}  // namespace failtime

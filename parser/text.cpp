#include "parser/text.h"

#include <pugixml.hpp>
#include <system_error>

#include "base/narrow.h"
#include "parser/encoding.h"
#include "parser/foreign_formats.h"
#include "parser/typography.h"

namespace failtime::parser {
namespace {

std::filesystem::path entry_like(const std::filesystem::path& folder, const std::filesystem::path& name) {
  std::error_code absent;
  if (std::filesystem::exists(folder / name, absent)) return name;
  for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, absent)) {
    if (as_plain_text(entry.path().filename().string()) == name.string()) return entry.path().filename();
  }
  return name;
}

/// In XML that is well-formed as it stands, curly quotes are part of its text.
std::string with_straight_quotes(std::string text) {
  if (!is_xml(text)) return straighten_quotes(std::move(text));
  std::string straight = straighten_quotes(text);
  const bool stays =
      straight != text &&
      pugi::xml_document().load_buffer(text.data(), text.size(), pugi::parse_minimal, pugi::encoding_utf8);
  return stays ? std::move(text) : std::move(straight);
}

}  // namespace

bool is_xml(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size())).starts_with('<');
}

bool is_json(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size())).starts_with('{');
}

std::filesystem::path path_from(const Sources& sources, Span where, const std::string& name) {
  std::filesystem::path path = std::filesystem::path(sources.name(where.file)).parent_path() / name;
  std::error_code absent;
  if (std::filesystem::exists(path, absent)) return path;
  // The name was made plain with the rest of its text, and that of the file may not be.
  std::filesystem::path found = std::filesystem::path(sources.name(where.file)).parent_path();
  for (const std::filesystem::path& part : std::filesystem::path(name)) found /= entry_like(found, part);
  return std::filesystem::exists(found, absent) ? found : path;
}

std::filesystem::path identity_of(const std::filesystem::path& path) {
  std::error_code problem;
  std::filesystem::path identity =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, problem), problem);
  return problem ? path : identity;
}

std::string as_plain_text(const std::string& bytes) {
  Decoded decoded = decode(bytes);
  return decoded.problem.empty() ? plain_text(std::move(decoded.text)) : bytes;
}

std::uint32_t add_text(Sources& sources, std::string name, std::string bytes, Quotes quotes) {
  Decoded decoded = decode(std::move(bytes));
  std::string text = plain_text(std::move(decoded.text));
  if (!decoded.problem.empty()) refuse_foreign_binary(name);
  if (quotes == Quotes::Straightened) text = with_straight_quotes(std::move(text));
  const std::uint32_t file = sources.add(std::move(name), std::move(text));
  if (decoded.problem.empty()) return file;
  Place place = sources.locate({file, narrow(sources.text(file).size()), 1});
  place.excerpt.clear();
  throw bad_input(std::move(decoded.problem), "save the file as plain text in UTF-8", std::move(place));
}

}  // namespace failtime::parser

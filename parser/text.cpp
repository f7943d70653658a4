#include "parser/text.h"

#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <pugixml.hpp>
#include <system_error>

#include "core/narrow.h"
#include "parser/encoding.h"
#include "parser/foreign_formats.h"
#include "parser/open_psa/reader.h"
#include "parser/typography.h"

namespace failtime::parser {
namespace {

constexpr std::size_t kLargestFile = std::size_t{512} << 20U;

Refusal too_large(std::string_view name) {
  return limit_reached(fmt::format("'{}' is larger than {} MB", name, kLargestFile >> 20U),
                       "write repeated parts as families");
}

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

std::string read_stream(std::istream& stream, std::string_view name) {
  constexpr std::size_t kFirstRead = 8192;
  std::string bytes;
  while (stream) {
    const std::size_t filled = bytes.size();
    if (filled >= kLargestFile) throw too_large(name);
    bytes.resize(std::max(kFirstRead, 2 * filled));
    stream.read(&bytes[filled], static_cast<std::streamsize>(bytes.size() - filled));
    bytes.resize(filled + static_cast<std::size_t>(stream.gcount()));
  }
  if (stream.bad()) throw bad_input(fmt::format("cannot read '{}' to its end", name));
  return bytes;
}

std::string read_file(const std::filesystem::path& path, const Sources& sources, Span asked_at) {
  std::error_code problem;
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    problem.assign(errno, std::generic_category());
  } else if (std::filesystem::is_directory(path, problem)) {
    problem = std::make_error_code(std::errc::is_a_directory);
  } else {
    if (const std::uintmax_t size = std::filesystem::file_size(path, problem);
        !problem && size >= kLargestFile)
      throw too_large(path.string());
    return read_stream(file, path.string());
  }
  throw bad_input(
      fmt::format("cannot read '{}': {}", path.string(), problem.message()),
      asked_at.file == Span::kNoFile ? "check the path" : "the path is relative to the file that names it",
      sources.locate(asked_at));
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

#include "parser/text.h"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

namespace failtime::parser {
namespace {

constexpr std::size_t kLargestFile = std::size_t{512} << 20U;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

}  // namespace

std::string read_stream(std::istream& stream, std::string_view name) {
  constexpr std::size_t kFirstRead = 8192;
  std::string bytes;
  while (stream) {
    const std::size_t filled = bytes.size();
    if (filled >= kLargestFile)
      throw limit_reached(fmt::format("'{}' is larger than {} MB", name, kLargestFile >> 20U));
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
    return read_stream(file, path.string());
  }
  throw bad_input(
      fmt::format("cannot read '{}': {}", path.string(), problem.message()),
      asked_at.file == Span::kNoFile ? "check the path" : "the path is relative to the file that names it",
      sources.locate(asked_at));
}

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const auto bytes = static_cast<std::size_t>(std::countl_one(lead));
  if (bytes < 2 || bytes > 4 || bytes > text.size()) return {lead, 0};
  char32_t code = lead & (0x7FU >> bytes);
  for (const char next : text.substr(1, bytes - 1)) {
    const auto byte = static_cast<unsigned char>(next);
    if ((byte & 0xC0U) != 0x80U) return {lead, 0};
    code = (code << 6U) | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 3> kLowest = {0x80, 0x800, 0x10000};
  const bool valid = code >= kLowest.at(bytes - 2) && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  return {code, valid ? bytes : 0};
}

std::filesystem::path path_from(const Sources& sources, Span where, const std::string& name) {
  return std::filesystem::path(sources.name(where.file)).parent_path() / name;
}

std::filesystem::path identity_of(const std::filesystem::path& path) {
  std::error_code problem;
  std::filesystem::path identity =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, problem), problem);
  return problem ? path : identity;
}

std::uint32_t add_text(Sources& sources, std::string name, std::string bytes) {
  if (bytes.starts_with(kByteOrderMark)) bytes.erase(0, kByteOrderMark.size());
  const std::uint32_t file = sources.add(std::move(name), std::move(bytes));
  const std::string_view text = sources.text(file);
  for (std::size_t at = 0; at < text.size();) {
    if (static_cast<signed char>(text[at]) > 0) {
      ++at;
      continue;
    }
    const Character character = first_character(text.substr(at));
    if (character.bytes == 0 || character.code == 0) {
      Place place = sources.locate({file, static_cast<std::uint32_t>(at), 1});
      place.excerpt.clear();
      throw bad_input(
          fmt::format("the byte 0x{:02X} is not UTF-8 text", static_cast<unsigned char>(text[at])),
          "save the file as UTF-8", std::move(place));
    }
    at += character.bytes;
  }
  return file;
}

}  // namespace failtime::parser

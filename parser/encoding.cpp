#include "parser/encoding.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstdint>

#include "base/spelling.h"
#include "base/utf8.h"

namespace failtime::parser {
namespace {

using namespace std::string_view_literals;

struct Mark {
  std::string_view bytes;
  const char* encoding;
};

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::array kWideMarks = std::to_array<Mark>({{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                       {"\xFF\xFE", "UTF-16LE"},
                                                       {"\xFE\xFF", "UTF-16BE"}});

std::string not_text(char byte, std::string_view encoding) {
  return fmt::format("the byte 0x{:02X} is not {} text", static_cast<unsigned char>(byte), encoding);
}

Decoded convert(std::string bytes, const std::string& encoding) {
  auto* const converter = iconv_open("UTF-8", encoding.c_str());
  if (std::bit_cast<std::intptr_t>(converter) == -1)
    return {"", fmt::format("the encoding '{}' is not known", encoding)};
  Decoded decoded;
  char* in = bytes.data();
  std::size_t left = bytes.size();
  while (left > 0 && decoded.problem.empty()) {
    std::array<char, 4096> buffer{};
    char* out = buffer.data();
    std::size_t room = buffer.size();
    if (iconv(converter, &in, &left, &out, &room) == SIZE_MAX && errno != E2BIG)
      decoded.problem = not_text(*in, encoding);
    decoded.text.append(buffer.data(), out);
  }
  iconv_close(converter);
  return decoded;
}

/// Without a mark, UTF-16 shows by the zero halves of its first two characters.
std::optional<Mark> find_wide_encoding(std::string_view bytes) {
  for (const Mark& mark : kWideMarks) {
    if (bytes.starts_with(mark.bytes)) return mark;
  }
  const auto is_zero = [&](std::size_t at) { return bytes[at] == 0; };
  if (bytes.size() < 4 || is_zero(0) == is_zero(1) || is_zero(0) != is_zero(2) || is_zero(1) != is_zero(3))
    return std::nullopt;
  return Mark{"", is_zero(0) ? "UTF-16BE" : "UTF-16LE"};
}

std::string declared_encoding(std::string_view bytes) {
  const std::string_view head = bytes.starts_with("<?xml") ? bytes.substr(0, bytes.find("?>")) : "";
  const std::size_t quote = head.find_first_of("\"'", head.find("encoding"));
  if (quote == std::string_view::npos) return "";
  const std::string_view rest = head.substr(quote + 1);
  return std::string(rest.substr(
      0, rest.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_")));
}

/// Windows-1252 looks like UTF-8 only by a rare accident. A text with as much valid UTF-8 as invalid is a
/// mixture or is damaged, and one name in it could be read in two ways.
Decoded decode_narrow(std::string bytes, bool is_marked) {
  std::size_t valid = 0;
  std::size_t invalid = 0;
  std::size_t first_invalid = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    if (static_cast<signed char>(bytes[at]) >= 0) continue;
    const std::size_t length = first_character(std::string_view(bytes).substr(at)).bytes;
    if (length == 0 && invalid++ == 0) first_invalid = at;
    valid += length > 0 ? 1 : 0;
    at += std::max<std::size_t>(length, 1) - 1;
  }
  if (invalid == 0) return {std::move(bytes)};
  if (const std::string declared = declared_encoding(bytes);
      !is_marked && !declared.empty() && lower_case(declared) != "utf-8")
    return convert(std::move(bytes), lower_case(declared) == "iso-8859-1" ? "Windows-1252" : declared);
  if (is_marked || valid >= invalid)
    return {bytes.substr(0, first_invalid),
            not_text(bytes[first_invalid], "UTF-8") + ", though the rest of the file is"};
  return convert(std::move(bytes), "Windows-1252");
}

}  // namespace

Decoded decode(std::string bytes) {
  const std::optional<Mark> wide = find_wide_encoding(bytes);
  const bool is_marked = bytes.starts_with(kUtf8Mark);
  bytes.erase(0, wide ? wide->bytes.size() : (is_marked ? kUtf8Mark.size() : 0));
  Decoded decoded =
      wide ? convert(std::move(bytes), wide->encoding) : decode_narrow(std::move(bytes), is_marked);
  if (const std::size_t zero = decoded.text.find('\0'); zero != std::string::npos)
    return {decoded.text.substr(0, zero), "this is not a text file: it has the byte 0x00"};
  return decoded;
}

}  // namespace failtime::parser

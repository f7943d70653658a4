#include "base/utf8.h"

#include <array>
#include <bit>

namespace failtime {
namespace {

constexpr std::string_view kReplacement = "\uFFFD";

bool is_break(char32_t code) {
  return code == '\t' || code == '\n' || code == '\r' || code == 0x2028 || code == 0x2029;
}

bool is_unprintable(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || code == 0xFFFE || code == 0xFFFF;
}

/// `substitute` gives what stands for a character, or nothing if it stays.
template <class Substitute>
std::string with_substitutes(std::string_view bytes, Substitute substitute) {
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const auto [code, length] = first_character(bytes);
    const std::string_view other = length == 0 ? kReplacement : substitute(code);
    text += other.empty() ? bytes.substr(0, length) : other;
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

}  // namespace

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

std::string valid_utf8(std::string_view bytes) {
  return with_substitutes(bytes, [](char32_t) { return std::string_view(); });
}

std::string printable_line(std::string_view bytes) {
  return with_substitutes(bytes, [](char32_t code) -> std::string_view {
    return is_break(code) ? " " : (is_unprintable(code) ? kReplacement : "");
  });
}

}  // namespace failtime

#include "report/chart/text.h"

#include <array>
#include <bit>
#include <cstddef>

namespace failtime::report::drawing {
namespace {

struct Character {
  char32_t code;
  std::size_t length;
};

constexpr char32_t replacement = 0xfffd;

/// Decodes the start of a string that is not empty. An invalid sequence costs one byte.
Character first_character(std::string_view bytes) {
  constexpr Character invalid{replacement, 1};
  const auto lead = static_cast<unsigned char>(bytes.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 0) return {lead, 1};
  if (length == 1 || length > 4 || length > bytes.size()) return invalid;
  char32_t code = lead & (0x7fU >> length);
  for (const char byte : bytes.substr(1, length - 1)) {
    const auto bits = static_cast<unsigned char>(byte);
    if (std::countl_one(bits) != 1) return invalid;
    code = code << 6U | (bits & 0x3fU);
  }
  constexpr std::array<char32_t, 3> least{0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  if (code < least[length - 2] || code > 0x10ffff || surrogate) return invalid;
  return {code, length};
}

bool is_break(char32_t code) {
  return code == '\t' || code == '\n' || code == '\r' || code == 0x2028 || code == 0x2029;
}

bool is_unprintable(char32_t code) {
  return code < 0x20 || (code >= 0x7f && code <= 0x9f) || (code >= replacement && code <= 0xffff);
}

/// How many bytes of `text` go on its first line: at least one character.
std::size_t first_line_length(std::string_view text, double size, double limit, const TextWidth& text_width) {
  std::size_t length = 0;
  double width = 0;
  while (length < text.size()) {
    const std::size_t next = first_character(text.substr(length)).length;
    width += text_width(text.substr(length, next), size);
    if (width > limit && length > 0) {
      const std::size_t space = text.rfind(' ', length);
      return space != std::string_view::npos && space > 0 ? space : length;
    }
    length += next;
  }
  return length;
}

}  // namespace

std::string printable(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const auto [code, length] = first_character(bytes);
    if (is_break(code)) {
      text += ' ';
    } else if (is_unprintable(code)) {
      text += "\ufffd";
    } else {
      text += bytes.substr(0, length);
    }
    bytes.remove_prefix(length);
  }
  return text;
}

std::vector<std::string> wrap(std::string_view bytes, double size, double limit,
                              const TextWidth& text_width) {
  const std::string text = printable(bytes);
  std::vector<std::string> lines;
  for (std::string_view rest = text; !rest.empty();) {
    const std::size_t length = first_line_length(rest, size, limit, text_width);
    lines.emplace_back(rest.substr(0, length));
    rest.remove_prefix(length);
    if (rest.starts_with(' ')) rest.remove_prefix(1);
  }
  return lines;
}

double label_width(const Label& label, double size, const TextWidth& text_width) {
  return text_width(label.text, size) + text_width(label.superscript, size * superscript_size);
}

Box bounds(const Text& text, const TextWidth& text_width) {
  const double width = label_width(text.label, text.size, text_width);
  const double before = width * share_before(text.anchor);
  const double after = width - before;
  const double raised = superscript_rise + superscript_size * ascent;
  const double above = text.size * (text.label.superscript.empty() ? ascent : raised);
  const double below = text.size * descent;
  const auto [x, y] = text.at;
  if (text.upwards) return {x - above, y - after, x + below, y + before};
  return {x - before, y - above, x + after, y + below};
}

}  // namespace failtime::report::drawing

#include "report/chart/text.h"

#include <cstddef>

#include "base/utf8.h"

namespace failtime::report::drawing {
namespace {

/// How many bytes of `text` go on its first line: at least one character.
std::size_t first_line_length(std::string_view text, double size, double limit, const TextWidth& text_width) {
  std::size_t length = 0;
  double width = 0;
  while (length < text.size()) {
    const std::size_t next = first_character(text.substr(length)).bytes;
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

std::vector<std::string> wrap(std::string_view bytes, double size, double limit,
                              const TextWidth& text_width) {
  const std::string text = printable_line(bytes);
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

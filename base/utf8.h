#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace failtime {

struct Character {
  char32_t code;
  std::size_t bytes;  ///< Zero if the text does not begin with valid UTF-8.
};

/// Of a text that is not empty.
[[nodiscard]] Character first_character(std::string_view text);

/// With U+FFFD for each byte that is not UTF-8, as those of a file's name need not be.
[[nodiscard]] std::string valid_utf8(std::string_view bytes);

/// Any bytes as one line that XML and Pango accept: tabs and line breaks become spaces, and other
/// control characters and invalid UTF-8 become U+FFFD.
[[nodiscard]] std::string printable_line(std::string_view bytes);

[[nodiscard]] inline bool continues_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

[[nodiscard]] inline std::size_t count_characters(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues_character));
}

}  // namespace failtime

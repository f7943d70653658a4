#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace failtime::parser {

struct Decoded {
  std::string text;       ///< In UTF-8, without a byte-order mark.
  std::string problem{};  ///< If there is one, the text ends where it is.
};

/// Reads UTF-8, UTF-16, UTF-32, what an XML declaration names, or else Windows-1252.
[[nodiscard]] Decoded decode(std::string bytes);

}  // namespace failtime::parser

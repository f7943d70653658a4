#pragma once

#include <string>

// What word processors and other systems make of plain text is undone. All of it is valid UTF-8.

namespace failtime::parser {

/// With plain spaces, line breaks and minus signs, without invisible marks, and with accents composed. Names
/// change as well, and alike in every file.
[[nodiscard]] std::string plain_text(std::string text);

/// Curly quotes become straight, except between straight ones, where they are part of a name.
[[nodiscard]] std::string straighten_quotes(std::string text);

}  // namespace failtime::parser

#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "parser/syntax.h"

namespace failtime::parser {

/// Reads two names from each line, with spaces, a comma, a semicolon, `=` or `->` between them.
[[nodiscard]] std::vector<std::array<syntax::Node, 2>> read_name_pairs(const Sources& sources,
                                                                       std::uint32_t file,
                                                                       Diagnostics& diagnostics);

}  // namespace failtime::parser

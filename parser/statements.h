#pragma once

#include <cstdint>
#include <optional>

#include "base/budget.h"
#include "base/diagnostics.h"
#include "parser/syntax.h"

namespace failtime::parser {

/// Hands over the statements of a file one at a time, and goes on after a mistake. Returns false
/// if some text had to be skipped without knowing what it defines.
bool parse_statements(const Sources& sources, std::uint32_t file, Diagnostics& diagnostics,
                      const syntax::Receiver& receive, const Budget& budget);

/// A whole file as one expression. Empty if a mistake was reported.
[[nodiscard]] std::optional<syntax::Node> parse_value(const Sources& sources, std::uint32_t file,
                                                      Diagnostics& diagnostics);

}  // namespace failtime::parser

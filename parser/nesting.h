#pragma once

#include "parser/token.h"

namespace failtime::parser {

/// Whether brackets, operators or indices go deeper than recursion can safely follow, which is then reported.
[[nodiscard]] bool is_too_deep(Tokens tokens, Diagnostics& diagnostics);

}  // namespace failtime::parser

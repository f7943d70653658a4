#pragma once

#include <vector>

#include "parser/token.h"

namespace failtime::parser {

/// Galileo files write names such as P-1 or A' without quotes. This makes one token of each, where a
/// statement can have no arithmetic: outside brackets, and not in a value.
void join_bare_names(std::vector<Token>& statement);

}  // namespace failtime::parser

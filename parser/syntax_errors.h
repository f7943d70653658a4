#pragma once

#include "parser/syntax.h"
#include "parser/token.h"

// The words for a syntax error. `at` is where the tokens stop making sense, which may be their count.

namespace failtime::parser {

void explain_stray(const Token& token, Diagnostics& diagnostics);
void explain_statement(Tokens tokens, std::size_t at, Diagnostics& diagnostics);
/// Between the braces of a network or a Markov block.
void explain_entry(Tokens tokens, std::size_t at, syntax::Statement::Form block, Diagnostics& diagnostics);
void explain_value(Tokens tokens, std::size_t at, Diagnostics& diagnostics);

}  // namespace failtime::parser

#include "parser/bare_names.h"

#include <algorithm>

#include "parser/recognizer.h"

namespace failtime::parser {
namespace {

bool is_word_or_number(const Token& token) {
  return token.type == Token::Type::Word || token.type == Token::Type::Number;
}

bool is_joint(const Token& token) { return token.text == "-" || token.text == "'"; }

/// A value follows `=` or an operator. The `<` and `<=` of `pand<` end a word, and names follow them.
bool may_precede_name(Tokens before) {
  if (before.empty() || before.back().type != Token::Type::Symbol || closes(before.back())) return true;
  return before.size() == 3 && before.back().text.starts_with('<');
}

}  // namespace

void join_bare_names(std::vector<Token>& statement) {
  if (std::ranges::none_of(statement, is_joint)) return;
  const std::string keyword = lower_case(statement.front().text);
  if (keyword == "param" || keyword == "let" || keyword == "require") return;
  std::vector<Token> joined;
  std::ptrdiff_t depth = 0;
  for (std::size_t at = 0; at < statement.size(); ++at) {
    const Token& first = statement[at];
    depth += (opens(first) ? 1 : 0) - (closes(first) ? 1 : 0);
    if (depth == 0 && is_word_or_number(first) && may_precede_name(joined)) {
      while (
          at + 1 < statement.size() && touches(statement[at], statement[at + 1]) &&
          (is_joint(statement[at + 1]) || (is_joint(statement[at]) && is_word_or_number(statement[at + 1]))))
        ++at;
    }
    joined.push_back(&first == &statement[at] ? first : word_of(first, statement[at]));
  }
  statement = std::move(joined);
}

}  // namespace failtime::parser

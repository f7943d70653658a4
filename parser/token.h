#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/diagnostics.h"

namespace failtime::parser {

struct Token {
  enum class Type : std::uint8_t { Word, Quoted, Number, Symbol, Stray };
  Type type;
  std::uint16_t grammar_type;
  bool starts_line;
  std::string_view text;
  Span where;
};

using Tokens = std::span<const Token>;

[[nodiscard]] inline Span just_after(const Token& token) {
  return {token.where.file, token.where.offset + token.where.length, 1};
}
[[nodiscard]] inline bool touches(const Token& left, const Token& right) {
  return just_after(left).offset == right.where.offset;
}
[[nodiscard]] inline bool opens(const Token& token) { return token.text == "(" || token.text == "["; }
[[nodiscard]] inline bool closes(const Token& token) { return token.text == ")" || token.text == "]"; }
[[nodiscard]] inline bool is_name(const Token& token) {
  return token.type == Token::Type::Word || token.type == Token::Type::Quoted;
}

}  // namespace failtime::parser

#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "base/budget.h"
#include "base/diagnostics.h"
#include "parser/syntax.h"
#include "parser/token.h"

namespace failtime::parser {

/// The name that a word or a quoted token stands for.
[[nodiscard]] std::string unquoted(std::string_view text);

/// One word from the start of a token to the end of a later one.
[[nodiscard]] Token word_of(const Token& first, const Token& last);

/// The generated ANTLR lexer and parser, for one file.
class Recognizer {
 public:
  struct Outcome {
    std::optional<syntax::Statement> statement;
    std::size_t unexpected =
        0;  ///< Without a statement: where the tokens stop making sense. May be their count.
  };

  Recognizer(std::string_view text, std::uint32_t file, const Budget& budget);
  Recognizer(const Recognizer&) = delete;
  Recognizer& operator=(const Recognizer&) = delete;
  ~Recognizer();

  [[nodiscard]] std::optional<Token> next_token();
  /// The tokens of one statement, without its semicolon.
  [[nodiscard]] Outcome statement(Tokens tokens);
  /// The same between the braces of a network or a Markov block.
  [[nodiscard]] Outcome entry(Tokens tokens);
  /// The tokens of one expression, which becomes the statement's subject.
  [[nodiscard]] Outcome value(Tokens tokens);

 private:
  struct Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace failtime::parser

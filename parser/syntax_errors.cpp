#include "parser/syntax_errors.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/utf8.h"

namespace failtime::parser {
namespace {

const Token* find_unclosed(Tokens tokens) {
  std::vector<const Token*> open;
  for (const Token& token : tokens) {
    if (opens(token)) open.push_back(&token);
    if (closes(token) && !open.empty()) open.pop_back();
  }
  return open.empty() ? nullptr : open.back();
}

std::string advise(Tokens tokens, std::size_t at) {
  const Token& token = tokens[at];
  if (at == 0) return "a statement begins with a name, or with toplevel, param, let, require or include";
  const Token& previous = tokens[at - 1];
  if (at == 1 && token.text == "(") return fmt::format("give it a name: NAME = {}(...);", previous.text);
  const bool in_brackets = find_unclosed(tokens.first(at)) != nullptr;
  if (token.text == "," && !in_brackets) {
    return previous.type == Token::Type::Number && at + 1 < tokens.size() && touches(token, tokens[at + 1])
               ? "write a decimal point, not a comma, and no mark between thousands"
               : "only spaces separate attributes, and the inputs of a flat gate";
  }
  if (token.type == Token::Type::Symbol && is_name(previous) && touches(previous, token) &&
      token.text == "-") {
    return "put a name with a hyphen in double quotes";
  }
  if (closes(token) && !in_brackets) return "nothing is open here; remove it";
  if (previous.type == Token::Type::Symbol && !closes(previous)) {
    return fmt::format("a name or a number must follow '{}'", previous.text);
  }
  if (in_brackets) return "is a comma, an operator or a closing bracket missing before it?";
  return "write 'NAME = gate(A, B);', 'NAME gate A B;' or 'NAME lambda=RATE;', each with its ';'";
}

const Token& culprit(Tokens tokens, std::size_t at) { return tokens[std::min(at, tokens.size() - 1)]; }

std::string complaint(Tokens tokens, std::size_t at) {
  return at < tokens.size() ? fmt::format("unexpected '{}'", tokens[at].text)
                            : fmt::format("something is missing after '{}'", tokens.back().text);
}

}  // namespace

void explain_stray(const Token& token, Diagnostics& diagnostics) {
  if (token.text == "\"") {
    diagnostics.error(token.where, "this quote is not closed on its line", "add the closing '\"'");
    return;
  }
  const auto code = static_cast<std::uint32_t>(first_character(token.text).code);
  const bool plain = code > ' ' && code < 0x7F;
  diagnostics.error(token.where,
                    plain ? fmt::format("unexpected character '{}'", token.text)
                          : fmt::format("unexpected character U+{:04X}", code),
                    token.text == "#" ? "a comment begins with //"
                                      : "retype it in plain text; in a name, put the name in double quotes");
}

void explain_statement(Tokens tokens, std::size_t at, Diagnostics& diagnostics) {
  if (at < tokens.size()) {
    if (tokens[at].type == Token::Type::Stray) {
      explain_stray(tokens[at], diagnostics);
    } else {
      diagnostics.error(tokens[at].where, complaint(tokens, at), advise(tokens, at));
    }
  } else if (const Token* open = find_unclosed(tokens)) {
    diagnostics.error(open->where, fmt::format("this '{}' is not closed", open->text),
                      fmt::format("add the closing '{}'", open->text == "(" ? ')' : ']'));
  } else {
    diagnostics.error(just_after(tokens.back()), complaint(tokens, at),
                      tokens.size() == 1
                          ? "go on with a gate and its inputs, or a lifetime such as lambda=1e-5"
                          : "go on with a name or a value");
  }
}

void explain_entry(Tokens tokens, std::size_t at, syntax::Statement::Form block, Diagnostics& diagnostics) {
  const Token& token = culprit(tokens, at);
  if (token.type == Token::Type::Stray) {
    explain_stray(token, diagnostics);
    return;
  }
  diagnostics.error(
      token.where, complaint(tokens, at),
      block == syntax::Statement::Form::Network
          ? "a network has 'junction A, B;', 'A -- B via BLOCK;', 'A -> B;' and 'edges \"FILE\";', each with "
            "its ';'"
          : "a Markov block has 'up A, B;', 'down C;' and 'A -> B at RATE;', each with its ';'");
}

void explain_value(Tokens tokens, std::size_t at, Diagnostics& diagnostics) {
  diagnostics.error(culprit(tokens, at).where, complaint(tokens, at),
                    "write one value, with a decimal point if it needs one");
}

}  // namespace failtime::parser

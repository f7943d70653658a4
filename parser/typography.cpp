#include "parser/typography.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <new>
#include <optional>
#include <utility>

#include "base/utf8.h"

namespace failtime::parser {
namespace {

constexpr char kEndOfFile = '\x1A';

/// An em dash stays, since it may have been one minus sign or two.
std::optional<std::string_view> plain_form(char32_t code) {
  const auto is_among = [code](std::u32string_view codes) {
    return codes.find(code) != std::u32string_view::npos;
  };
  if (is_among(U"\v\u0085\u2028\u2029")) return "\n";
  if (is_among(U"\u2010\u2011\u2012\u2013\u2212")) return "-";
  if (is_among(U"\u00AD\u200B\u200E\u200F\u2060\uFEFF")) return "";
  if (utf8proc_category(static_cast<utf8proc_int32_t>(code)) == UTF8PROC_CATEGORY_ZS) return " ";
  return std::nullopt;
}

bool is_unusual(char byte) { return static_cast<signed char>(byte) < 0 || byte == '\v'; }

bool is_combining(char32_t code) {
  return utf8proc_get_property(static_cast<utf8proc_int32_t>(code))->combining_class != 0;
}

void append_composed(std::string_view piece, std::string& out) {
  utf8proc_uint8_t* composed = nullptr;
  const utf8proc_ssize_t length =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(piece.data()), std::ssize(piece), &composed,
                   static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(composed, std::free);
  if (length < 0) throw std::bad_alloc();
  out.append(composed, composed + length);
}

}  // namespace

std::string plain_text(std::string text) {
  // The library takes four bytes for each character, and sorts a run of accents in quadratic time.
  constexpr std::size_t kUsualPiece = 4096;
  constexpr std::size_t kMostAccents = 30;
  if (text.ends_with(kEndOfFile)) text.pop_back();
  if (std::ranges::none_of(text, is_unusual)) return text;
  std::string plain;
  std::string piece;
  std::size_t accents = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const auto [code, bytes] = first_character(rest);
    // A soft hyphen before a digit may have been meant as a minus sign, and stays to be refused.
    const bool may_be_minus = code == U'\u00AD' && rest.substr(bytes, 1).find_first_of("0123456789") == 0;
    const std::optional<std::string_view> other =
        is_unusual(rest.front()) && !may_be_minus ? plain_form(code) : std::nullopt;
    if (other != "") accents = is_combining(code) ? accents + 1 : 0;
    if ((piece.size() >= kUsualPiece && code < 0x80) || accents % (kMostAccents + 1) == kMostAccents)
      append_composed(std::exchange(piece, {}), plain);
    piece += other.value_or(rest.substr(0, bytes));
    rest.remove_prefix(std::max<std::size_t>(bytes, 1));
  }
  append_composed(piece, plain);
  return plain;
}

std::string straighten_quotes(std::string text) {
  enum class Inside : std::uint8_t { Nothing, Straight, Curly };
  constexpr std::array<std::string_view, 3> kCurly = {"\u201C", "\u201D", "\u201E"};
  if (text.find("\xE2\x80") == std::string::npos) return text;
  std::string straight;
  Inside inside = Inside::Nothing;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    const bool is_curly = std::ranges::count(kCurly, std::string_view(text).substr(at, kCurly[0].size())) > 0;
    if (is_curly && inside != Inside::Straight) {
      straight += '"';
      at += kCurly[0].size() - 1;
      inside = inside == Inside::Nothing ? Inside::Curly : Inside::Nothing;
      continue;
    }
    straight += letter;
    if (letter == '\\' && inside != Inside::Nothing && (text[at + 1] == '"' || text[at + 1] == '\\'))
      straight += text[++at];
    if (letter == '"') inside = inside == Inside::Nothing ? Inside::Straight : Inside::Nothing;
    if (letter == '\n' || letter == '\r') inside = Inside::Nothing;
  }
  return straight;
}

}  // namespace failtime::parser

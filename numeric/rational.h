#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "numeric/big_float.h"
#include "numeric/extended_double.h"

namespace failtime {

/// A number of the model language: an exact fraction or, after a function such as `ln`, a value
/// of `Precise::kDigits` digits. An operation without a result throws std::domain_error.
class Number {
 public:
  Number() = default;
  Number(std::int64_t integer) : numerator_(integer) {}
  /// Reads an unsigned or signed decimal literal, exactly. Empty if the text is not one.
  static std::optional<Number> parse(std::string_view text);

  [[nodiscard]] static Number rounded(const Precise& value);

  [[nodiscard]] std::optional<std::int64_t> integer() const;
  explicit operator double() const { return static_cast<double>(static_cast<Wide>(*this)); }
  explicit operator Wide() const;
  explicit operator Precise() const;
  [[nodiscard]] std::string text(int digits = 15) const;
  /// A short decimal if one is exact, and otherwise a fraction such as "1/3".
  [[nodiscard]] std::string exact_text() const;
  /// The digits of the numerator, with its sign, and of the denominator.
  [[nodiscard]] std::pair<std::string, std::string> fraction_digits() const;

  friend Number operator+(const Number& a, const Number& b);
  friend Number operator*(const Number& a, const Number& b);
  friend Number operator/(const Number& a, const Number& b);
  friend Number operator-(const Number& a, const Number& b) { return a + -b; }
  friend Number operator-(const Number& a) { return a * Number(-1); }
  /// The remainder has the sign of `b`, so that indices wrap around.
  friend Number operator%(const Number& a, const Number& b) { return a - b * floor(a / b); }
  friend std::strong_ordering operator<=>(const Number& a, const Number& b);
  friend bool operator==(const Number& a, const Number& b) { return std::is_eq(a <=> b); }

  friend Number floor(const Number& x);
  friend Number ceil(const Number& x) { return -floor(-x); }
  friend Number pow(const Number& base, const Number& exponent);
  friend Number log2(const Number& x);
  friend Number log(const Number& x);
  friend Number exp(const Number& x);
  friend Number sqrt(const Number& x);

 private:
  struct Large;
  friend struct NumberAccess;

  // Indices and most rates are small fractions in lowest terms, and need no allocation.
  std::int64_t numerator_ = 0, denominator_ = 1;
  std::shared_ptr<const Large> large_;
};

}  // namespace failtime

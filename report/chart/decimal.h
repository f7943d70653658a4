#pragma once

#include <cmath>
#include <cstdint>
#include <string>

#include "report/chart/scene.h"

namespace failtime::report::drawing {

/// digits * 10^exponent. Labels made from integers show no rounding noise and cannot underflow.
struct Decimal {
  std::int64_t digits, exponent;

  /// The value over 10^unit.
  [[nodiscard]] double over(std::int64_t unit) const {
    // Positive powers of ten are exact up to 1e22 and negative ones never are, so we divide.
    const double power = std::pow(10.0, static_cast<double>(std::abs(exponent - unit)));
    return exponent < unit ? static_cast<double>(digits) / power : static_cast<double>(digits) * power;
  }

  /// The exponent of the leading digit.
  [[nodiscard]] std::int64_t magnitude() const {
    return exponent + std::ssize(std::to_string(std::abs(digits))) - 1;
  }

  [[nodiscard]] Decimal without_trailing_zeros() const {
    if (digits == 0) return {0, 0};
    return digits % 10 == 0 ? Decimal{digits / 10, exponent + 1}.without_trailing_zeros() : *this;
  }
};

/// As in 0.0250, with as many decimal places as the exponent says.
[[nodiscard]] inline Label plain_label(Decimal number) {
  std::string text = std::to_string(std::abs(number.digits));
  const auto places = static_cast<std::size_t>(std::abs(number.exponent));
  if (number.exponent < 0) {
    if (text.size() <= places) text.insert(0, places + 1 - text.size(), '0');
    text.insert(text.size() - places, 1, '.');
  } else if (number.digits != 0) {
    text.append(places, '0');
  }
  return {(number.digits < 0 ? "\u2212" : "") + text, ""};
}

[[nodiscard]] inline Label power_label(std::int64_t exponent) {
  return {"10", plain_label({exponent, 0}).text};
}

/// As in 0.50 x 10^-21, where -21 is `magnitude`, with every digit kept.
[[nodiscard]] inline Label scientific_label(Decimal number, std::int64_t magnitude) {
  if (number.digits == 0) return {"0", ""};
  return {plain_label({number.digits, number.exponent - magnitude}).text + "\u00d710",
          power_label(magnitude).superscript};
}

}  // namespace failtime::report::drawing

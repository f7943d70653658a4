#pragma once

#include <cmath>
#include <compare>
#include <limits>
#include <string>

namespace failtime {

/// A double's precision with an exponent that neither underflows nor overflows, at two or three
/// times a double's cost. Reliabilities such as 1e-731 are everyday values here.
class ExtendedDouble {
 public:
  static constexpr int kDigits = 15;

  constexpr ExtendedDouble() = default;
  ExtendedDouble(double value) : ExtendedDouble(value, 0) {}
  static ExtendedDouble infinity() { return std::numeric_limits<double>::infinity(); }
  static ExtendedDouble epsilon() { return std::numeric_limits<double>::epsilon(); }
  /// e to the power `x`; the wider argument keeps the result accurate when `x` is large.
  static ExtendedDouble from_log(long double x);

  /// The nearest double, which may be zero or infinite.
  explicit operator double() const { return scale_ == 0 ? mantissa_ : far_double(); }
  [[nodiscard]] bool is_zero() const { return mantissa_ == 0; }
  [[nodiscard]] bool is_finite() const { return std::isfinite(mantissa_); }
  [[nodiscard]] long double long_log() const;
  /// Rounded to so many significant digits, in the manner of printf's %g.
  [[nodiscard]] std::string text(int digits) const;

  friend ExtendedDouble operator*(ExtendedDouble a, ExtendedDouble b) {
    return {a.mantissa_ * b.mantissa_, a.scale_ + b.scale_};
  }
  friend ExtendedDouble operator/(ExtendedDouble a, ExtendedDouble b) {
    return {a.mantissa_ / b.mantissa_, a.scale_ - b.scale_};
  }
  friend ExtendedDouble operator+(ExtendedDouble a, ExtendedDouble b) {
    return a.scale_ == b.scale_ ? ExtendedDouble(a.mantissa_ + b.mantissa_, a.scale_) : far_sum(a, b);
  }
  friend ExtendedDouble operator-(ExtendedDouble a) {
    a.mantissa_ = -a.mantissa_;
    return a;
  }
  friend ExtendedDouble operator-(ExtendedDouble a, ExtendedDouble b) { return a + -b; }
  ExtendedDouble& operator+=(ExtendedDouble other) { return *this = *this + other; }
  ExtendedDouble& operator-=(ExtendedDouble other) { return *this = *this - other; }
  ExtendedDouble& operator*=(ExtendedDouble other) { return *this = *this * other; }
  ExtendedDouble& operator/=(ExtendedDouble other) { return *this = *this / other; }
  friend bool operator==(ExtendedDouble a, ExtendedDouble b) = default;
  friend std::partial_ordering operator<=>(ExtendedDouble a, ExtendedDouble b) {
    return a.scale_ == b.scale_ ? a.mantissa_ <=> b.mantissa_ : far_sum(a, -b).mantissa_ <=> 0.0;
  }

  friend ExtendedDouble abs(ExtendedDouble x) { return x.mantissa_ < 0 ? -x : x; }
  friend ExtendedDouble exp(ExtendedDouble x);
  friend ExtendedDouble log(ExtendedDouble x);
  friend ExtendedDouble expm1(ExtendedDouble x) { return x.scale_ < 0 ? x : x.expm1_of_ordinary(); }
  friend ExtendedDouble log1p(ExtendedDouble x) { return x.scale_ < 0 ? x : x.log1p_of_ordinary(); }
  friend ExtendedDouble sqrt(ExtendedDouble x);

 private:
  static constexpr double kStep = 0x1p512, kLow = 0x1p-256, kHigh = 0x1p256;

  ExtendedDouble(double mantissa, double scale) : mantissa_(mantissa), scale_(scale) {
    const double size = std::fabs(mantissa);
    if (size >= kLow && size < kHigh) [[likely]]
      return;
    if (size == 0) {
      scale_ = 0;
    } else {
      *this = rescaled(mantissa, scale);
    }
  }
  static ExtendedDouble rescaled(double mantissa, double scale);
  static ExtendedDouble far_sum(ExtendedDouble a, ExtendedDouble b);
  [[nodiscard]] double far_double() const;
  [[nodiscard]] ExtendedDouble expm1_of_ordinary() const;
  [[nodiscard]] ExtendedDouble log1p_of_ordinary() const;

  // The value is mantissa_ * kStep^scale_, with the mantissa in [kLow, kHigh), zero or not finite.
  double mantissa_ = 0, scale_ = 0;
};

}  // namespace failtime

#pragma once

#include <compare>
#include <memory>
#include <string>

#include "numeric/extended_double.h"

namespace failtime {

/// A Boost.Multiprecision float of `kDigits` digits with the interface of `ExtendedDouble`. It is opaque
/// because Boost's headers would add many seconds to every file that computes.
class BigFloat {
 public:
  static constexpr int kDigits = 130;
  struct Digits;  ///< Defined in numeric/multiprecision.h.

  /// While it lives, this thread computes costly functions to fewer digits, and `epsilon` says so.
  class Economy {
   public:
    explicit Economy(int digits);
    Economy(const Economy&) = delete;
    Economy& operator=(const Economy&) = delete;
    ~Economy();

   private:
    int previous_;
  };

  BigFloat() = default;
  BigFloat(double value);
  explicit BigFloat(Digits digits);
  static BigFloat infinity();
  static BigFloat epsilon();

  explicit operator double() const;
  explicit operator ExtendedDouble() const;
  [[nodiscard]] const Digits& digits() const;
  [[nodiscard]] bool is_zero() const;
  [[nodiscard]] bool is_finite() const;
  /// Rounded to so many significant digits, in the manner of printf's %g.
  [[nodiscard]] std::string text(int digits) const;
  /// With enough digits for `parse` to give the same number.
  [[nodiscard]] std::string exact_text() const { return text(kDigits + 10); }
  [[nodiscard]] static BigFloat parse(const std::string& text);

  friend BigFloat operator+(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator-(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator*(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator/(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator-(const BigFloat& a);
  BigFloat& operator+=(const BigFloat& other) { return *this = *this + other; }
  BigFloat& operator-=(const BigFloat& other) { return *this = *this - other; }
  BigFloat& operator*=(const BigFloat& other) { return *this = *this * other; }
  BigFloat& operator/=(const BigFloat& other) { return *this = *this / other; }
  friend bool operator==(const BigFloat& a, const BigFloat& b);
  friend std::partial_ordering operator<=>(const BigFloat& a, const BigFloat& b);

  friend BigFloat abs(const BigFloat& x);
  friend BigFloat floor(const BigFloat& x);
  friend BigFloat exp(const BigFloat& x);
  friend BigFloat log(const BigFloat& x);
  friend BigFloat expm1(const BigFloat& x);
  friend BigFloat log1p(const BigFloat& x);
  friend BigFloat sqrt(const BigFloat& x);
  friend BigFloat erfc(const BigFloat& x);
  friend BigFloat lgamma(const BigFloat& x);
  friend BigFloat sin(const BigFloat& x);
  friend BigFloat cos(const BigFloat& x);
  friend BigFloat tan(const BigFloat& x);
  friend BigFloat asin(const BigFloat& x);
  friend BigFloat acos(const BigFloat& x);
  friend BigFloat atan(const BigFloat& x);
  friend BigFloat sinh(const BigFloat& x);
  friend BigFloat cosh(const BigFloat& x);
  friend BigFloat tanh(const BigFloat& x);

 private:
  std::shared_ptr<const Digits> digits_;  // Null is zero.
};

}  // namespace failtime

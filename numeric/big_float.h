#pragma once

#include <compare>
#include <memory>
#include <string>

#include "numeric/extended_double.h"

namespace failtime {

/// A Boost.Multiprecision float of `kDigits` digits with the interface of `Wide`. It is opaque
/// because Boost's headers would add many seconds to every file that computes.
class Precise {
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

  Precise() = default;
  Precise(double value);
  explicit Precise(Digits digits);
  static Precise infinity();
  static Precise epsilon();

  explicit operator double() const;
  explicit operator Wide() const;
  [[nodiscard]] const Digits& digits() const;
  [[nodiscard]] bool is_zero() const;
  [[nodiscard]] bool is_finite() const;
  /// Rounded to so many significant digits, in the manner of printf's %g.
  [[nodiscard]] std::string text(int digits) const;
  /// With enough digits for `parse` to give the same number.
  [[nodiscard]] std::string exact_text() const { return text(kDigits + 10); }
  [[nodiscard]] static Precise parse(const std::string& text);

  friend Precise operator+(const Precise& a, const Precise& b);
  friend Precise operator-(const Precise& a, const Precise& b);
  friend Precise operator*(const Precise& a, const Precise& b);
  friend Precise operator/(const Precise& a, const Precise& b);
  friend Precise operator-(const Precise& a);
  Precise& operator+=(const Precise& other) { return *this = *this + other; }
  Precise& operator-=(const Precise& other) { return *this = *this - other; }
  Precise& operator*=(const Precise& other) { return *this = *this * other; }
  Precise& operator/=(const Precise& other) { return *this = *this / other; }
  friend bool operator==(const Precise& a, const Precise& b);
  friend std::partial_ordering operator<=>(const Precise& a, const Precise& b);

  friend Precise abs(const Precise& x);
  friend Precise floor(const Precise& x);
  friend Precise exp(const Precise& x);
  friend Precise log(const Precise& x);
  friend Precise expm1(const Precise& x);
  friend Precise log1p(const Precise& x);
  friend Precise sqrt(const Precise& x);
  friend Precise erfc(const Precise& x);
  friend Precise lgamma(const Precise& x);
  friend Precise sin(const Precise& x);
  friend Precise cos(const Precise& x);
  friend Precise tan(const Precise& x);
  friend Precise asin(const Precise& x);
  friend Precise acos(const Precise& x);
  friend Precise atan(const Precise& x);
  friend Precise sinh(const Precise& x);
  friend Precise cosh(const Precise& x);
  friend Precise tanh(const Precise& x);

 private:
  std::shared_ptr<const Digits> digits_;  // Null is zero.
};

}  // namespace failtime

#include "numeric/big_float.h"

#include <algorithm>
#include <utility>

#include "numeric/multiprecision.h"

namespace failtime {
namespace {

using Float = Precise::Digits::Float;

/// Each thread has its own exponent range in MPFR, which by default ends near 1e-300000000, and its own
/// caches, which it must free.
struct ThreadSetting {
  ThreadSetting() {
    mpfr_set_emin(mpfr_get_emin_min());
    mpfr_set_emax(mpfr_get_emax_max());
  }
  ThreadSetting(const ThreadSetting&) = delete;
  ThreadSetting& operator=(const ThreadSetting&) = delete;
  ~ThreadSetting() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }
};

void prepare_thread() { thread_local const ThreadSetting setting; }

const Float& value_of(const Precise& x) {
  prepare_thread();
  return x.digits().value;
}

Precise wrap(Float value) { return Precise(Precise::Digits{std::move(value)}); }

int& working_digits() {
  thread_local int digits = Precise::kDigits;
  return digits;
}

Precise apply(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), const Precise& x) {
  mpfr_t rounded;
  mpfr_init2(rounded, working_digits() * 10 / 3 + 1);
  function(rounded, value_of(x).backend().data(), MPFR_RNDN);
  Float result;
  mpfr_set(result.backend().data(), rounded, MPFR_RNDN);
  mpfr_clear(rounded);
  return wrap(std::move(result));
}

}  // namespace

Precise::Economy::Economy(int digits)
    : previous_(std::exchange(working_digits(), std::min(digits, kDigits))) {}
Precise::Economy::~Economy() { working_digits() = previous_; }

Precise::Precise(double value) : Precise(Digits{Float(value)}) {}
Precise::Precise(Digits digits) : digits_(std::make_shared<const Digits>(std::move(digits))) {}
Precise Precise::parse(const std::string& text) { return Precise(Digits{Float(text)}); }
Precise Precise::infinity() { return std::numeric_limits<double>::infinity(); }
Precise Precise::epsilon() { return std::pow(10.0, -working_digits()); }

const Precise::Digits& Precise::digits() const {
  static const Digits zero{Float(0)};
  return digits_ ? *digits_ : zero;
}

Precise::operator double() const { return value_of(*this).convert_to<double>(); }

Precise::operator Wide() const {
  if (is_zero() || !is_finite()) return static_cast<double>(*this);
  long exponent = 0;
  const double mantissa = mpfr_get_d_2exp(&exponent, value_of(*this).backend().data(), MPFR_RNDN);
  Wide result = mantissa;
  Wide power = exponent < 0 ? 0.5 : 2;
  for (auto bits = static_cast<unsigned long>(std::labs(exponent)); bits > 0; bits >>= 1U, power *= power) {
    if (bits % 2 == 1) result *= power;
  }
  return result;
}

bool Precise::is_zero() const { return value_of(*this).is_zero(); }
bool Precise::is_finite() const { return mpfr_number_p(value_of(*this).backend().data()) != 0; }

std::string Precise::text(int digits) const {
  return is_zero() ? "0" : value_of(*this).str(digits, std::ios_base::fmtflags{});
}

Precise operator+(const Precise& a, const Precise& b) { return wrap(value_of(a) + value_of(b)); }
Precise operator-(const Precise& a, const Precise& b) { return wrap(value_of(a) - value_of(b)); }
Precise operator*(const Precise& a, const Precise& b) { return wrap(value_of(a) * value_of(b)); }
Precise operator/(const Precise& a, const Precise& b) { return wrap(value_of(a) / value_of(b)); }
Precise operator-(const Precise& a) { return wrap(-value_of(a)); }
bool operator==(const Precise& a, const Precise& b) { return value_of(a) == value_of(b); }

std::partial_ordering operator<=>(const Precise& a, const Precise& b) {
  if (value_of(a) < value_of(b)) return std::partial_ordering::less;
  if (value_of(a) > value_of(b)) return std::partial_ordering::greater;
  return a == b ? std::partial_ordering::equivalent : std::partial_ordering::unordered;
}

Precise abs(const Precise& x) { return wrap(abs(value_of(x))); }
Precise floor(const Precise& x) { return wrap(floor(value_of(x))); }
Precise sqrt(const Precise& x) { return wrap(sqrt(value_of(x))); }
Precise exp(const Precise& x) { return apply(mpfr_exp, x); }
Precise log(const Precise& x) { return apply(mpfr_log, x); }
Precise expm1(const Precise& x) { return apply(mpfr_expm1, x); }
Precise log1p(const Precise& x) { return apply(mpfr_log1p, x); }
Precise erfc(const Precise& x) { return apply(mpfr_erfc, x); }
Precise lgamma(const Precise& x) { return apply(mpfr_lngamma, x); }
Precise sin(const Precise& x) { return apply(mpfr_sin, x); }
Precise cos(const Precise& x) { return apply(mpfr_cos, x); }
Precise tan(const Precise& x) { return apply(mpfr_tan, x); }
Precise asin(const Precise& x) { return apply(mpfr_asin, x); }
Precise acos(const Precise& x) { return apply(mpfr_acos, x); }
Precise atan(const Precise& x) { return apply(mpfr_atan, x); }
Precise sinh(const Precise& x) { return apply(mpfr_sinh, x); }
Precise cosh(const Precise& x) { return apply(mpfr_cosh, x); }
Precise tanh(const Precise& x) { return apply(mpfr_tanh, x); }

}  // namespace failtime

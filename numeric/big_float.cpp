#include "numeric/big_float.h"

#include <algorithm>
#include <utility>

#include "numeric/multiprecision.h"

namespace failtime {
namespace {

using Float = BigFloat::Digits::Float;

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

const Float& value_of(const BigFloat& x) {
  prepare_thread();
  return x.digits().value;
}

BigFloat wrap(Float value) { return BigFloat(BigFloat::Digits{std::move(value)}); }

int& working_digits() {
  thread_local int digits = BigFloat::kDigits;
  return digits;
}

BigFloat apply(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), const BigFloat& x) {
  mpfr_t rounded;
  mpfr_init2(rounded, working_digits() * 10 / 3 + 1);
  function(rounded, value_of(x).backend().data(), MPFR_RNDN);
  Float result;
  mpfr_set(result.backend().data(), rounded, MPFR_RNDN);
  mpfr_clear(rounded);
  return wrap(std::move(result));
}

}  // namespace

BigFloat::Economy::Economy(int digits)
    : previous_(std::exchange(working_digits(), std::min(digits, kDigits))) {}
BigFloat::Economy::~Economy() { working_digits() = previous_; }

BigFloat::BigFloat(double value) : BigFloat(Digits{Float(value)}) {}
BigFloat::BigFloat(Digits digits) : digits_(std::make_shared<const Digits>(std::move(digits))) {}
BigFloat BigFloat::parse(const std::string& text) { return BigFloat(Digits{Float(text)}); }
BigFloat BigFloat::infinity() { return std::numeric_limits<double>::infinity(); }
BigFloat BigFloat::epsilon() { return std::pow(10.0, -working_digits()); }

const BigFloat::Digits& BigFloat::digits() const {
  static const Digits zero{Float(0)};
  return digits_ ? *digits_ : zero;
}

BigFloat::operator double() const { return value_of(*this).convert_to<double>(); }

BigFloat::operator ExtendedDouble() const {
  if (is_zero() || !is_finite()) return static_cast<double>(*this);
  long exponent = 0;
  const double mantissa = mpfr_get_d_2exp(&exponent, value_of(*this).backend().data(), MPFR_RNDN);
  ExtendedDouble result = mantissa;
  ExtendedDouble power = exponent < 0 ? 0.5 : 2;
  for (auto bits = static_cast<unsigned long>(std::labs(exponent)); bits > 0; bits >>= 1U, power *= power) {
    if (bits % 2 == 1) result *= power;
  }
  return result;
}

bool BigFloat::is_zero() const { return value_of(*this).is_zero(); }
bool BigFloat::is_finite() const { return mpfr_number_p(value_of(*this).backend().data()) != 0; }

std::string BigFloat::text(int digits) const {
  return is_zero() ? "0" : value_of(*this).str(digits, std::ios_base::fmtflags{});
}

BigFloat operator+(const BigFloat& a, const BigFloat& b) { return wrap(value_of(a) + value_of(b)); }
BigFloat operator-(const BigFloat& a, const BigFloat& b) { return wrap(value_of(a) - value_of(b)); }
BigFloat operator*(const BigFloat& a, const BigFloat& b) { return wrap(value_of(a) * value_of(b)); }
BigFloat operator/(const BigFloat& a, const BigFloat& b) { return wrap(value_of(a) / value_of(b)); }
BigFloat operator-(const BigFloat& a) { return wrap(-value_of(a)); }
bool operator==(const BigFloat& a, const BigFloat& b) { return value_of(a) == value_of(b); }

std::partial_ordering operator<=>(const BigFloat& a, const BigFloat& b) {
  if (value_of(a) < value_of(b)) return std::partial_ordering::less;
  if (value_of(a) > value_of(b)) return std::partial_ordering::greater;
  return a == b ? std::partial_ordering::equivalent : std::partial_ordering::unordered;
}

BigFloat abs(const BigFloat& x) { return wrap(abs(value_of(x))); }
BigFloat floor(const BigFloat& x) { return wrap(floor(value_of(x))); }
BigFloat sqrt(const BigFloat& x) { return wrap(sqrt(value_of(x))); }
BigFloat exp(const BigFloat& x) { return apply(mpfr_exp, x); }
BigFloat log(const BigFloat& x) { return apply(mpfr_log, x); }
BigFloat expm1(const BigFloat& x) { return apply(mpfr_expm1, x); }
BigFloat log1p(const BigFloat& x) { return apply(mpfr_log1p, x); }
BigFloat erfc(const BigFloat& x) { return apply(mpfr_erfc, x); }
BigFloat lgamma(const BigFloat& x) { return apply(mpfr_lngamma, x); }
BigFloat sin(const BigFloat& x) { return apply(mpfr_sin, x); }
BigFloat cos(const BigFloat& x) { return apply(mpfr_cos, x); }
BigFloat tan(const BigFloat& x) { return apply(mpfr_tan, x); }
BigFloat asin(const BigFloat& x) { return apply(mpfr_asin, x); }
BigFloat acos(const BigFloat& x) { return apply(mpfr_acos, x); }
BigFloat atan(const BigFloat& x) { return apply(mpfr_atan, x); }
BigFloat sinh(const BigFloat& x) { return apply(mpfr_sinh, x); }
BigFloat cosh(const BigFloat& x) { return apply(mpfr_cosh, x); }
BigFloat tanh(const BigFloat& x) { return apply(mpfr_tanh, x); }

}  // namespace failtime

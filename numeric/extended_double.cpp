#include "numeric/extended_double.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

namespace failtime {
namespace {

constexpr long double kLogStep = 512 * std::numbers::ln2_v<long double>;

}  // namespace

ExtendedDouble ExtendedDouble::rescaled(double mantissa, double scale) {
  ExtendedDouble result;
  if (std::isinf(scale)) mantissa = scale < 0 ? 0 : mantissa * scale;
  result.mantissa_ = mantissa;
  if (!std::isfinite(mantissa) || mantissa == 0) return result;
  for (; std::fabs(result.mantissa_) < kLow; --scale) result.mantissa_ *= kStep;
  for (; std::fabs(result.mantissa_) >= kHigh; ++scale) result.mantissa_ /= kStep;
  result.scale_ = scale;
  return result;
}

ExtendedDouble ExtendedDouble::far_sum(ExtendedDouble a, ExtendedDouble b) {
  if (a.is_zero() || !b.is_finite()) return b;
  if (b.is_zero() || !a.is_finite()) return a;
  if (a.scale_ < b.scale_) std::swap(a, b);
  return a.scale_ - b.scale_ > 1 ? a : ExtendedDouble(a.mantissa_ + b.mantissa_ / kStep, a.scale_);
}

double ExtendedDouble::far_double() const {
  return std::ldexp(mantissa_, 512 * static_cast<int>(std::clamp(scale_, -4.0, 4.0)));
}

ExtendedDouble ExtendedDouble::from_log(long double x) {
  if (!(std::fabs(x) < 1e300L)) return std::exp(static_cast<double>(x));
  const auto scale = static_cast<double>(std::round(x / kLogStep));
  const long double rest = std::clamp(x - scale * kLogStep, -kLogStep, kLogStep);
  const auto leading = static_cast<double>(rest);
  return {std::exp(leading) * (1 + static_cast<double>(rest - leading)), scale};
}

long double ExtendedDouble::long_log() const {
  return std::log(static_cast<long double>(mantissa_)) + scale_ * kLogStep;
}

ExtendedDouble exp(ExtendedDouble x) {
  // Only minus infinity gives 0, so that a zero is always an exact one.
  const auto value = static_cast<double>(x.is_finite() ? std::max(x, ExtendedDouble(-1e200)) : x);
  return std::fabs(value) < 700 ? ExtendedDouble(std::exp(value)) : ExtendedDouble::from_log(value);
}

ExtendedDouble log(ExtendedDouble x) {
  return std::log(x.mantissa_) + static_cast<double>(x.scale_ * kLogStep);
}

ExtendedDouble ExtendedDouble::expm1_of_ordinary() const {
  const auto value = static_cast<double>(*this);
  return value < 700 ? ExtendedDouble(std::expm1(value)) : from_log(value);
}

ExtendedDouble ExtendedDouble::log1p_of_ordinary() const {
  return scale_ == 0 ? ExtendedDouble(std::log1p(mantissa_)) : log(*this);
}

ExtendedDouble sqrt(ExtendedDouble x) {
  const double half = std::floor(x.scale_ / 2);
  return {std::sqrt(x.mantissa_) * (x.scale_ == 2 * half ? 1 : ExtendedDouble::kHigh), half};
}

std::string ExtendedDouble::text(int digits) const {
  if (is_zero()) return "0";
  if (std::fabs(scale_) <= 1) return fmt::format("{:.{}g}", static_cast<double>(*this), digits);
  const long double log10 = abs(*this).long_log() / std::numbers::ln10_v<long double>;
  auto exponent = static_cast<double>(std::floor(log10));
  const auto fraction = static_cast<double>(log10 - exponent);
  std::string leading = fmt::format("{:.{}g}", std::pow(10.0, fraction), digits);
  if (leading == "10" || leading == "1e+01") {
    leading.resize(1);
    ++exponent;
  }
  return fmt::format("{}{}e{:+.0f}", mantissa_ < 0 ? "-" : "", leading, exponent);
}

}  // namespace failtime

#include "api/quantities.h"

#include "report/importance.h"
#include "report/plots.h"

namespace failtime::api {
namespace {

Quantity below(std::int64_t ceiling) {
  const auto power = static_cast<double>(ceiling);
  return {0, 0, std::pow(10.0, power), power, Certainty::Tiny};
}

}  // namespace

double double_of(const eval::Time& time) { return time ? static_cast<double>(*time) : HUGE_VAL; }

Quantity quantity_of(const ExtendedDouble& value, const ExtendedDouble& lower, const ExtendedDouble& upper,
                     Certainty certainty) {
  const auto [plain, log10] = report::wide_coordinate(value);
  return {plain, static_cast<double>(lower), static_cast<double>(upper), value < 0 ? NAN : log10, certainty};
}

Quantity quantity_of(const ExtendedDouble& value) {
  return quantity_of(value, value, value, Certainty::Exact);
}

Quantity quantity_of(const eval::Value& value) {
  return value.ceiling() ? below(*value.ceiling()) : quantity_of(value.wide());
}

Quantity quantity_of(const eval::Value& worst, const eval::Value& best, eval::RangeKind spread) {
  Quantity quantity = quantity_of(worst);
  if (spread == eval::RangeKind::None) return quantity;
  const Quantity other = quantity_of(best);
  quantity.lower = std::min(quantity.lower, other.lower);
  quantity.upper = std::max(quantity.upper, other.upper);
  if (spread == eval::RangeKind::Bounds)
    return {NAN, quantity.lower, quantity.upper, NAN, Certainty::Bounded};
  if (quantity.certainty == Certainty::Exact) quantity.certainty = Certainty::Ordered;
  return quantity;
}

Quantity quantity_of(const eval::Estimate& estimate) {
  if (const auto ceiling = report::ceiling_of(estimate)) return below(*ceiling);
  if (estimate.is_sharp()) return quantity_of(estimate.value);
  return quantity_of(estimate.value, estimate.value - estimate.error, estimate.value + estimate.error,
                     Certainty::Bounded);
}

}  // namespace failtime::api

#pragma once

#include <failtime/results.h>

#include "analysis/importance/estimate.h"
#include "eval/plan/results.h"

// From the numbers of the methods to those of the interface.

namespace failtime::api {

[[nodiscard]] double double_of(const eval::Time& time);
[[nodiscard]] Quantity quantity_of(const ExtendedDouble& value);
[[nodiscard]] Quantity quantity_of(const ExtendedDouble& value, const ExtendedDouble& lower,
                                   const ExtendedDouble& upper, Certainty certainty);
[[nodiscard]] Quantity quantity_of(const eval::Value& value);
[[nodiscard]] Quantity quantity_of(const eval::Value& worst, const eval::Value& best, eval::RangeKind spread);
[[nodiscard]] Quantity quantity_of(const eval::Estimate& estimate);

}  // namespace failtime::api

#pragma once

#include "core/system.h"
#include "eval/simulation/quantile.h"

namespace failtime::eval::sim {

/// How long the top lasts if all its components are long-lived, as far as its gates show. That is what
/// samples may have missed. It is infinite unless the top is sure to fail.
[[nodiscard]] double longest_life(const System& system, Quantiles& quantiles);

}  // namespace failtime::eval::sim

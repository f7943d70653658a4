#include "eval/simulation/focus.h"

#include <algorithm>
#include <cmath>

namespace failtime::eval::sim {

double logit_of(double place) { return std::log(std::clamp(place / (1 - place), 1e-304, 1e16)); }

double place_of(double logit) { return std::clamp(1 / (1 + std::exp(-logit)), 1e-304, 1 - 0x1p-53); }

double log_logistic(double logit) { return -std::fabs(logit) - 2 * std::log1p(std::exp(-std::fabs(logit))); }

const Focus::Aim* Focus::aim_of(std::uint32_t clock) const {
  const auto aim = std::ranges::lower_bound(aims, clock, {}, &Aim::clock);
  return aim != aims.end() && aim->clock == clock ? &*aim : nullptr;
}

void Focus::move(std::span<Life> lives) const {
  for (auto& [clock, place] : lives) {
    if (const Aim* aim = aim_of(clock)) place = place_of(aim->centre + aim->scale * logit_of(place));
  }
}

double Focus::ratio(std::span<const Life> lives) const {
  double log_ratio = 0;
  for (const auto& [clock, place] : lives) {
    const Aim* aim = aim_of(clock);
    if (!aim) continue;
    const double logit = logit_of(place);
    log_ratio +=
        log_logistic((logit - aim->centre) / aim->scale) - std::log(aim->scale) - log_logistic(logit);
  }
  return std::exp(std::min(log_ratio, 700.0));
}

}  // namespace failtime::eval::sim

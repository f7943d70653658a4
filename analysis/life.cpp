#include "analysis/life.h"

namespace failtime::eval {
namespace {

ExtendedDouble cumulative_hazard(const Probability<ExtendedDouble>& chance) {
  return chance.failed < 0.5 ? -log1p(-chance.failed) : -log(chance.working);
}

}  // namespace

Quantile find_quantile(Curve& curve, double share, End end) {
  constexpr double kFarthest = 1e6;  // In lifespans.
  const auto failed = [&](double time) { return curve.at({&time, 1}, end).front().failed; };
  const auto is_reached = [&](double time) { return failed(time) >= share; };
  if (is_reached(0)) return {0, true};
  const auto lifespan = curve.lifespan();
  const double known = curve.known_until() ? static_cast<double>(*curve.known_until()) : HUGE_VAL;
  if (!lifespan) return {known, false};
  const double last = std::min(known, lifespan->second * kFarthest);
  double early = 0;
  double late = std::min(last, lifespan->second);
  while (!is_reached(late)) {
    if (late == last) return {last, false};
    early = std::exchange(late, std::min(last, 4 * late));
  }
  while (late - early > 1e-10 * late && late > std::numeric_limits<double>::min()) {
    const double middle = early == 0 ? late / 8 : (early + late) / 2;
    double& side = is_reached(middle) ? late : early;
    side = middle;
  }
  // A curve that only tends to the share is rounded up to it at some time.
  if (failed(last) < share * (1 + 1e-9) && failed(late * (1 - 1e-4)) > share * (1 - 1e-9))
    return {last, false};
  return {late, true};
}

std::optional<ExtendedDouble> mean_hazard(const Probability<ExtendedDouble>& before,
                                          const Probability<ExtendedDouble>& after, double duration) {
  if (before.working.is_zero() || after.working.is_zero()) return std::nullopt;
  const ExtendedDouble total = cumulative_hazard(after);
  const ExtendedDouble growth = total - cumulative_hazard(before);
  // The curve has nine digits, and the subtraction must leave four.
  if (growth < total * 1e-5) return growth.is_zero() ? std::optional<ExtendedDouble>(0) : std::nullopt;
  return growth / duration;
}

}  // namespace failtime::eval

#include "eval/simulation/bias.h"

#include <algorithm>
#include <cmath>

#include "core/system/reversible.h"
#include "eval/simulation/warm_up.h"

namespace failtime::eval::sim {
namespace {

/// From one failure that is found to the next, which is a whole number of periods.
Rhythm rhythm_under_inspection(const Quantile& life, double repair, double period) {
  constexpr int kPoints = 256;
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < kPoints; ++i) {
    // 99 is odd, so the repairs take each place once too, in another order.
    const double repaired = -repair * std::log((i * 99 % kPoints + 0.5) / kPoints);
    const double periods = std::ceil((repaired + life((i + 0.5) / kPoints)) / period);
    sum += periods / kPoints;
    squares += periods * periods / kPoints;
  }
  // The rhythm of the inspection itself is part of the long run.
  if (sum < 1.5) return {period, HUGE_VAL};
  return {sum * period, std::sqrt(std::max(0.0, squares - sum * sum)) * period};
}

Rhythm rhythm_in(const System& system, const Parents& parents, NodeId id, const Quantile& life) {
  const Rational& rate = system.lifetime(id).repair;
  const double repair = rate > 0 ? static_cast<double>(1 / rate) : 0;
  for (const NodeId parent : parents[id]) {
    if (system.kind(parent) == Kind::Inspection && system.schedule(parent).phases == 0 &&
        system.inputs(parent).size() == 1)
      return rhythm_under_inspection(life, repair, static_cast<double>(system.schedule(parent).value));
  }
  return rhythm_of(life, repair);
}

}  // namespace

std::vector<NodeId> find_wearing(const System& system) {
  std::vector<NodeId> wearing;
  for (const NodeId id : system.ids()) {
    if (!is_repaired(system, id)) continue;
    const Lifetime& lifetime = system.lifetime(id);
    if (!std::holds_alternative<law::Exponential>(lifetime.life) && !is_decided_at_start(lifetime) &&
        !ctmc_of(lifetime) && !never_fails(lifetime))
      wearing.push_back(id);
  }
  return wearing;
}

Bias bias_of_long_run(const System& system, std::span<const NodeId> wearing, std::span<const double> ages,
                      Quantiles& quantiles) {
  const Parents parents(system);
  Bias bias;
  double largest = 0;
  double strongest_beat = 0;
  for (std::size_t i = 0; i < wearing.size(); ++i) {
    const Quantile& life = quantiles(system.lifetime(wearing[i]).life);
    const double mean = life.mean_beyond(0);
    if (!std::isnormal(mean)) continue;
    const Rhythm rhythm = rhythm_in(system, parents, wearing[i], life);
    const double beat = ages[i] > 0 ? std::exp(-ages[i] / (2 * rhythm.time_in_phase())) : 1;
    // Lives of about that age are in too few samples to show, and weigh about as much as the longer ones.
    const double tail = 2 * life.mean_beyond(ages[i]) / mean;
    // Alone, a rhythm puts one failure more or less into the stretch. Two that are in step fail together.
    const double own = tail + beat * (std::min(1.0, rhythm.round / ages[i]) + strongest_beat);
    strongest_beat = std::max(strongest_beat, beat);
    bias.share += own;
    if (own > largest) bias.cause = wearing[i];
    largest = std::max(largest, own);
  }
  return bias;
}

}  // namespace failtime::eval::sim

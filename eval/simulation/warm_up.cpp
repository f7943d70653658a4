#include "eval/simulation/warm_up.h"

#include <algorithm>
#include <numbers>

#include "core/system/repair.h"
#include "core/system/reversible.h"
#include "eval/compile/ties.h"
#include "eval/methods/ctmc/cycle.h"

namespace failtime::eval::sim {
namespace {

constexpr double kSettlingSpans = 20;

/// The longest that anything about a component takes to be forgotten.
double memory_of(const System& system, NodeId id, bool is_free, Quantiles& quantiles) {
  const Lifetime& lifetime = system.lifetime(id);
  const double slowing =
      is_free || lifetime.dormancy == 0 ? 1 : std::max(1.0, static_cast<double>(1 / lifetime.dormancy));
  if (const Ctmc* process = ctmc_of(lifetime); process && process->recovers)
    return slowing * static_cast<double>(process->size()) /
           static_cast<double>(std::ranges::min(process->rates));
  const double repair = lifetime.repair > 0 ? static_cast<double>(1 / lifetime.repair) : 0;
  if (is_free && is_repairable(lifetime) && std::holds_alternative<law::Exponential>(lifetime.life))
    return repair;
  const Quantile& quantile = quantiles(lifetime.life);
  const double life = is_repairable(lifetime) ? quantile(0.99) / 2 : quantile(1 - 1e-7) / 10;
  if (!std::isfinite(life)) return repair;
  return repair +
         slowing * std::max(life, lifetime.repair > 0 ? rhythm_of(quantile, repair).time_in_phase() : 0);
}

bool reaches_all(const Ctmc& process, bool backwards) {
  std::vector<std::vector<std::uint32_t>> next(process.size());
  for (const auto& [from, to, rate] : process.moves)
    next[backwards ? to : from].push_back(backwards ? from : to);
  std::vector<bool> is_reached(process.size());
  for (std::vector<std::uint32_t> open = {0}; !open.empty();) {
    const std::uint32_t state = open.back();
    open.pop_back();
    if (is_reached[state]) continue;
    is_reached[state] = true;
    open.insert(open.end(), next[state].begin(), next[state].end());
  }
  return std::ranges::count(is_reached, false) == 0;
}

Ctmc periodic_clocks(const System& system) {
  Ctmc process;
  for (const NodeId id : system.ids()) {
    if (is_periodic(system, id)) process.clocks.push_back({system.schedule(id).value, {}});
  }
  return process;
}

}  // namespace

bool do_inspections_drift(const System& system) {
  try {
    if (const Ctmc process = periodic_clocks(system); !process.clocks.empty()) (void)common_period(process);
    return false;
  } catch (const EngineError&) {
    return true;
  }
}

double Rhythm::time_in_phase() const { return round * std::pow(round / (2 * std::numbers::pi * spread), 2); }

Rhythm rhythm_of(const Quantile& life, double repair) {
  return {life(0.5) + repair, std::hypot((life(0.84) - life(0.16)) / 2, repair)};
}

WarmUp find_warm_up(const System& system, Quantiles& quantiles) {
  const bool is_static =
      std::ranges::none_of(system.ids(), [&](NodeId id) { return is_dynamic(system.kind(id)); });
  double longest = 0;
  double in_turn = 0;
  for (const NodeId id : system.ids()) {
    if (system.kind(id) == Kind::Component) {
      const double memory = memory_of(system, id, is_static, quantiles);
      longest = std::max(longest, memory);
      if (!is_static && !is_repaired(system, id)) in_turn += memory;
    }
    if (system.kind(id) != Kind::Inspection) continue;
    const auto& [phases, value] = system.schedule(id);
    longest = std::max(longest, static_cast<double>(phases == 0 ? value : phases / value));
  }
  const double time = kSettlingSpans * longest + 2 * in_turn;
  const Ctmc clocks = periodic_clocks(system);
  if (clocks.clocks.empty()) return {time > 0 ? time : 1};
  const auto round_up = [](double least, const Rational& period) {
    return static_cast<double>(period) * std::ceil(least / static_cast<double>(period));
  };
  if (!do_inspections_drift(system)) return {round_up(time, common_period(clocks))};
  // A history must settle twice: before it skips to a random point of the cycle, and after.
  const Rational shortest = std::ranges::min(clocks.clocks, {}, &Ctmc::Clock::period).period;
  return {round_up(2 * time, shortest), shortest};
}

std::vector<NodeId> find_laggards(const System& system) {
  NodeMap<bool> is_dependent(system.size());
  NodeMap<bool> is_restricted(system.size());
  for (const NodeId id : system.ids() | std::views::reverse) {
    if (system.kind(id) == Kind::Dependency) is_dependent[system.inputs(id).back()] = true;
    for (const NodeId input : system.inputs(id))
      is_restricted[input] = is_restricted[input] || is_restricted[id] || is_restriction(system.kind(id));
  }
  std::vector<NodeId> laggards;
  for (const NodeId id : system.ids()) {
    if (system.kind(id) != Kind::Component) continue;
    const Lifetime& lifetime = system.lifetime(id);
    const bool is_slowed =
        (system.waits(id) || is_restricted[id]) && !never_fails(lifetime) && !is_decided_at_start(lifetime);
    const bool remembers = !is_repaired(system, id) ||
                           !std::holds_alternative<law::Exponential>(lifetime.life) || lifetime.share != 1;
    if (remembers && (is_slowed || is_dependent[id])) laggards.push_back(id);
  }
  return laggards;
}

bool has_passing_states(const Lifetime& lifetime) {
  const Ctmc* process = ctmc_of(lifetime);
  return process && process->recovers && !(reaches_all(*process, false) && reaches_all(*process, true));
}

}  // namespace failtime::eval::sim

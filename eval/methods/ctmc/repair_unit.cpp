#include "eval/methods/ctmc/repair_unit.h"

#include "base/narrow.h"
#include "eval/methods/automaton/dynamic_module.h"

namespace failtime::eval {

std::optional<RepairUnit> unit_for(const Lifetime& lifetime) {
  if (const Ctmc* own = ctmc_of(lifetime)) {
    RepairUnit unit = {*own, {}, narrow(own->size())};
    unit.process.down.push_back(1);
    return unit;
  }
  if (!is_markovian(lifetime, false)) return std::nullopt;
  const std::uint32_t failed = phase_count(lifetime);
  const std::uint32_t in_repair = lifetime.is_inspected ? failed + 1 : failed;
  const std::uint32_t immune = failed + 2;
  const auto* fixed = std::get_if<law::Fixed>(&lifetime.life);
  const auto* gamma = std::get_if<law::Gamma>(&lifetime.life);
  // Its coin is thrown once: after a repair `prob` alone never fails again, and with a rate it always may.
  const std::uint32_t renewed = fixed ? immune : 0;
  const Rational& chance = fixed ? fixed->probability : lifetime.share;

  RepairUnit unit = {{}, std::vector<std::uint32_t>(immune + 1, renewed), failed};
  Ctmc& process = unit.process;
  process.down.resize(immune + 1);
  process.down[failed] = process.down[failed + 1] = 1;
  process.rates = {
      fixed ? Rational(0) : (gamma ? gamma->rate : std::get<law::Exponential>(lifetime.life).rate),
      lifetime.repair};
  for (std::uint32_t phase = 0; phase < failed && process.rates[0] > 0; ++phase)
    process.moves.push_back({phase, phase + 1, 0});
  if (lifetime.repair > 0) {
    process.moves.push_back({in_repair, renewed, 1});
    unit.restored[failed] = unit.restored[in_repair] = in_repair;
  }
  unit.restored[immune] = immune;
  if (chance > 0) process.starts.push_back({fixed ? failed : 0, chance});
  if (chance < 1) process.starts.push_back({immune, 1 - chance});
  return unit;
}

}  // namespace failtime::eval

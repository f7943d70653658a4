#include "eval/simulation/clocks.h"

#include "eval/methods/automaton/dynamic_module.h"

namespace failtime::eval::sim {

bool has_stages(const Lifetime& lifetime) {
  if (const Ctmc* process = ctmc_of(lifetime)) return process->recovers;
  return lifetime.is_inspected && lifetime.alarm > 0 && lifetime.alarm < phase_count(lifetime);
}

std::vector<Clock> clocks_of(const System& system, NodeId id) {
  std::vector<Clock> clocks;
  if (system.kind(id) == Kind::Dependency && system.probability(id) != 1)
    clocks.push_back({id, false, law::Fixed{system.probability(id)}, 1, 1});
  if (system.kind(id) != Kind::Component || never_fails(system.lifetime(id))) return clocks;
  const Lifetime& lifetime = system.lifetime(id);
  const bool waits = system.activation().starts_dormant(id);
  const double fastest = waits ? std::max(1.0, static_cast<double>(lifetime.dormancy)) : 1;
  clocks.push_back({id, false, lifetime.life, static_cast<double>(lifetime.share), fastest});
  if (waits && lifetime.dormant) clocks.push_back({id, true, *lifetime.dormant, 1, 1});
  return clocks;
}

}  // namespace failtime::eval::sim

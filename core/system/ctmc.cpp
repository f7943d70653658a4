#include "core/system/ctmc.h"

#include <algorithm>

#include "base/narrow.h"
#include "numeric/interner.h"

namespace failtime {

Ctmc tidied(const Ctmc& process) {
  constexpr std::uint32_t kUnreached = UINT32_MAX;
  std::vector<std::vector<Ctmc::Move>> leaving(process.size());
  for (const Ctmc::Move& move : process.moves) {
    if (move.from != move.to && process.rates[move.rate] != 0) leaving[move.from].push_back(move);
  }
  Ctmc result;
  std::vector<std::uint32_t> numbers(process.size(), kUnreached);
  std::vector<std::uint32_t> order;
  const auto reach = [&](std::uint32_t state) {
    if (numbers[state] == kUnreached) {
      numbers[state] = narrow(order.size());
      order.push_back(state);
      result.down.push_back(process.down[state]);
    }
    return numbers[state];
  };
  for (const auto& [state, probability] : process.starts) {
    if (probability != 0) result.starts.push_back({reach(state), probability});
  }
  for (const Ctmc::Clock& clock : process.clocks) result.clocks.push_back({clock.period, {}});
  Interner<Rational> rates;
  for (std::uint32_t from = 0; from < order.size(); ++from) {
    const std::uint32_t old = order[from];
    const auto lead_to = [&](std::uint32_t to) {
      result.recovers = result.recovers || process.down[old] > process.down[to];
      return reach(to);
    };
    for (const Ctmc::Move& move : leaving[old]) {
      result.moves.push_back({from, lead_to(move.to), rates.intern(process.rates[move.rate])});
    }
    for (std::size_t i = 0; i < process.clocks.size(); ++i)
      result.clocks[i].next.push_back(lead_to(process.clocks[i].next[old]));
  }
  result.rates = rates.values();
  return result;
}

Ctmc until_down(Ctmc process) {
  std::erase_if(process.moves, [&](const Ctmc::Move& move) { return process.down[move.from] == 1; });
  for (Ctmc::Clock& clock : process.clocks) {
    for (std::uint32_t state = 0; state < process.size(); ++state) {
      if (process.down[state] == 1) clock.next[state] = state;
    }
  }
  return tidied(process);
}

}  // namespace failtime

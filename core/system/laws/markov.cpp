#include "core/system/laws/markov.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

namespace failtime::law {

Traits Markov::traits() const {
  const auto starts_down = [&](const Ctmc::Start& start) { return process->down[start.state] == 1; };
  return {.never_ends = std::ranges::find(process->down, 1) == process->down.end(),
          .may_end_at_once = std::ranges::any_of(process->starts, starts_down)};
}

std::string Markov::text(int digits) const {
  constexpr std::size_t kMostShown = 12;
  std::vector<std::string> rates;
  for (const Ctmc::Move& move : process->moves | std::views::take(kMostShown))
    rates.push_back(process->rates[move.rate].text(digits));
  return fmt::format("a Markov block of {} states, {} down, with rates {}{}", process->size(),
                     std::ranges::count(process->down, 1), fmt::join(rates, ", "),
                     process->moves.size() > kMostShown ? ", ..." : "");
}

Markov Markov::mapped(const NumberMap& map) const {
  auto copy = std::make_shared<Ctmc>(*process);
  for (Rational& rate : copy->rates) rate = map(rate);
  for (Ctmc::Start& start : copy->starts) start.probability = map(start.probability);
  for (Ctmc::Clock& clock : copy->clocks) clock.period = map(clock.period);
  return {std::move(copy)};
}

}  // namespace failtime::law

#include "core/system/lifetime.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

namespace failtime {
namespace {

std::string describe(const Ctmc& process, int digits) {
  constexpr std::size_t kMostShown = 12;
  std::vector<std::string> rates;
  for (const Ctmc::Move& move : process.moves | std::views::take(kMostShown))
    rates.push_back(process.rates[move.rate].text(digits));
  return fmt::format("a Markov block of {} states, {} down, with rates {}{}", process.size(),
                     std::ranges::count(process.down, 1), fmt::join(rates, ", "),
                     process.moves.size() > kMostShown ? ", ..." : "");
}

std::string describe(const Law& law, int digits) {
  const auto pair = [digits](std::string_view first, const Rational& a, std::string_view second,
                             const Rational& b) {
    return fmt::format("{}={} {}={}", first, a.text(digits), second, b.text(digits));
  };
  return std::visit(
      Overloaded{[&](const law::Fixed& l) { return "prob=" + l.probability.text(digits); },
                 [&](const law::Exponential& l) { return "lambda=" + l.rate.text(digits); },
                 [&](const law::Gamma& l) {
                   return l.shape.integer() ? pair("lambda", l.rate, "phases", l.shape)
                                            : fmt::format("life=gamma({}, {})", l.shape.text(digits),
                                                          (1 / l.rate).text(digits));
                 },
                 [&](const law::Weibull& l) { return pair("shape", l.shape, "scale", l.scale); },
                 [&](const law::LogNormal& l) { return pair("mean", l.mean, "stddev", l.stddev); },
                 [](const law::Formula& l) { return "unavailability=" + l.text; },
                 [&](const law::Markov& l) { return describe(*l.process, digits); },
                 [&](const law::Shifted& l) {
                   return fmt::format("{} shift={}", describe(unshifted(l), digits), l.shift.text(digits));
                 },
                 [](const law::Table& l) { return fmt::format("a table of {} rows", l.rows.size()); }},
      law);
}

bool never_ends(const Law& law) {
  return std::visit(
      Overloaded{[](const law::Fixed& l) { return l.probability == 0; },
                 [](const law::Exponential& l) { return l.rate == 0; },
                 [](const law::Markov& l) { return std::ranges::count(l.process->down, 1) == 0; },
                 [](const auto&) { return false; }},
      law);
}

}  // namespace

Law unshifted(const law::Shifted& shifted) {
  return std::visit([](const auto& base) { return Law(base); }, shifted.base);
}

std::optional<Law> shifted_by(const Law& law, const Rational& shift) {
  using Result = std::optional<Law>;
  if (shift == 0 || never_ends(law)) return law;
  const auto of_table = [&](const law::Table& table) {
    law::Table later = {{{0, 0}}};
    for (const auto& [time, failed] : table.rows) later.rows.push_back({time + shift, failed});
    return table.rows.front().failed == 0 ? Result(later) : std::nullopt;
  };
  return std::visit(
      Overloaded{of_table, [](const law::Fixed&) { return Result(); },
                 [](const law::Formula&) { return Result(); }, [](const law::Markov&) { return Result(); },
                 [&](const law::Shifted& l) { return Result(law::Shifted{l.shift + shift, l.base}); },
                 [&](const auto& base) { return Result(law::Shifted{shift, base}); }},
      law);
}

bool never_fails(const Lifetime& lifetime) {
  return (lifetime.share == 0 || never_ends(lifetime.life)) &&
         (!lifetime.dormant || never_ends(*lifetime.dormant));
}

bool is_repairable(const Lifetime& lifetime) {
  const Ctmc* process = ctmc_of(lifetime);
  return lifetime.repair > 0 || lifetime.is_inspected || (process && process->recovers);
}

bool may_fail_at_once(const Lifetime& lifetime) {
  if (const Ctmc* process = ctmc_of(lifetime))
    return std::ranges::any_of(process->starts,
                               [&](const auto& start) { return process->down[start.state] == 1; });
  const auto* fixed = std::get_if<law::Fixed>(&lifetime.life);
  const auto* table = std::get_if<law::Table>(&lifetime.life);
  return (fixed && fixed->probability > 0) || (table && table->rows.front().failed > 0);
}

bool feels_dormancy(const Lifetime& lifetime) {
  if (never_fails(lifetime)) return false;
  return lifetime.dormant || (lifetime.dormancy != 1 && !is_decided_at_start(lifetime));
}

std::string describe_life(const Lifetime& lifetime, int digits) {
  std::string text = describe(lifetime.life, digits);
  if (lifetime.share != 1) text += " prob=" + lifetime.share.text(digits);
  if (lifetime.repair != 0) text += " repair=" + lifetime.repair.text(digits);
  if (lifetime.is_house) text += " (house event)";
  if (lifetime.transient) text += " (transient)";
  return text;
}

std::string describe_dormancy(const Lifetime& lifetime, int digits) {
  return lifetime.dormant ? fmt::format("a dormant law of {}", describe(*lifetime.dormant, digits))
                          : "dorm=" + lifetime.dormancy.text(digits);
}

}  // namespace failtime

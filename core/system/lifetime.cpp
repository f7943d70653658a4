#include "core/system/lifetime.h"

#include <fmt/format.h>

namespace failtime {
namespace {

std::string describe(const Law& law, int digits) {
  return std::visit([digits](const auto& each) { return each.text(digits); }, law);
}

bool never_ends(const Law& law) { return traits_of(law).never_ends; }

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
      Overloaded{of_table,
                 [&](const law::Shifted& l) { return Result(law::Shifted{l.shift + shift, l.base}); },
                 [&]<class Other>(const Other& other) {
                   if constexpr (std::is_constructible_v<law::Shifted::Base, Other>)
                     return Result(law::Shifted{shift, other});
                   return Result();
                 }},
      law);
}

Lifetime mapped(const Lifetime& lifetime, const law::NumberMap& map) {
  const auto of_law = [&](const auto& law) { return Law(law.mapped(map)); };
  // This stops compiling when `Lifetime` gains a field.
  const auto& [life, share, dormancy, dormant, transient, is_house, repair, alarm, is_inspected] = lifetime;
  return {std::visit(of_law, life),
          map(share),
          map(dormancy),
          dormant ? std::optional(std::visit(of_law, *dormant)) : std::nullopt,
          transient,
          is_house,
          map(repair),
          alarm,
          is_inspected};
}

std::vector<SlotId> slots_in(const Lifetime& lifetime) {
  std::vector<SlotId> slots;
  std::size_t position = 0;
  (void)mapped(lifetime, [&](const Rational& number) {
    if (const Slot* slot = number.slot()) {
      slots.resize(position);
      slots.push_back(slot->id);
    }
    ++position;
    return Rational();
  });
  return slots;
}

bool never_fails(const Lifetime& lifetime) {
  return (lifetime.share == 0 || never_ends(lifetime.life)) &&
         (!lifetime.dormant || never_ends(*lifetime.dormant));
}

bool is_repairable(const Lifetime& lifetime) {
  const Ctmc* process = ctmc_of(lifetime);
  return lifetime.repair > 0 || lifetime.is_inspected || (process && process->recovers);
}

bool may_fail_at_once(const Lifetime& lifetime) { return traits_of(lifetime.life).may_end_at_once; }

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

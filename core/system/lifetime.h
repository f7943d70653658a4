#pragma once

#include <optional>
#include <string>
#include <variant>

#include "core/system/laws/fixed.h"
#include "core/system/laws/formula.h"
#include "core/system/laws/markov.h"
#include "core/system/laws/opaque.h"
#include "core/system/laws/shifted.h"
#include "core/system/laws/table.h"
#include "numeric/slots.h"

namespace failtime {

/// The distribution of a time to failure. A law that is exponential is always an `Exponential`.
using Law = law::OneOf<law::Fixed, law::Exponential, law::Gamma, law::Weibull, law::LogNormal, law::Table,
                       law::Formula, law::Markov, law::Shifted, law::Opaque>;

[[nodiscard]] inline law::Traits traits_of(const Law& law) {
  return std::visit([](const auto& each) { return each.traits(); }, law);
}

/// Empty if it has none, or it is not known.
[[nodiscard]] inline std::optional<Rational> mean_life(const Law& law) {
  return std::visit([](const auto& each) { return each.mean_life(); }, law);
}

/// The law that begins after the shift.
[[nodiscard]] Law unshifted(const law::Shifted& shifted);
/// The law after a time without failures. Empty if it could fail at the very end of that time, or is a Markov
/// block.
[[nodiscard]] std::optional<Law> shifted_by(const Law& law, const Rational& shift);

/// All that decides when a component fails by itself.
struct Lifetime {
  Law life = law::Exponential{};
  Rational share = 1;     ///< The probability that the end of `life` is a failure; else it never fails.
  Rational dormancy = 1;  ///< The pace at which it ages while dormant.
  std::optional<Law>
      dormant;                ///< Replaces `dormancy`: the law of the wait, after which `life` starts afresh.
  bool transient = false;     ///< It can fail only in a step that fails the top.
  bool is_house = false;      ///< It is a switch of the model, true or false, and no failure.
  Rational repair = 0;        ///< The rate at which it is made as good as new.
  std::uint32_t alarm = 0;    ///< An inspection notices the end of this phase, as well as a failure.
  bool is_inspected = false;  ///< Its repair waits for an inspection.
  auto operator<=>(const Lifetime&) const = default;
};

/// With each of its numbers replaced, in a fixed order.
[[nodiscard]] Lifetime mapped(const Lifetime& lifetime, const law::NumberMap& map);
/// Those of its numbers, in order; empty if all are constants.
[[nodiscard]] std::vector<SlotId> slots_in(const Lifetime& lifetime);

[[nodiscard]] inline const Ctmc* ctmc_of(const Lifetime& lifetime) {
  const auto* markov = std::get_if<law::Markov>(&lifetime.life);
  return markov ? markov->process.get() : nullptr;
}

/// Whether it fails by itself at the start or never.
[[nodiscard]] inline bool is_decided_at_start(const Lifetime& lifetime) {
  return std::holds_alternative<law::Fixed>(lifetime.life);
}

/// Whether a step in which it fails, by itself or through a dependency, happens only if that fails the top.
[[nodiscard]] inline bool is_transient(const Lifetime& lifetime) {
  return lifetime.transient && !is_decided_at_start(lifetime);
}

/// The lifetime of the component if only dependencies could fail it.
[[nodiscard]] inline Lifetime without_own_failure(const Lifetime& lifetime) {
  return {.dormant = {}, .transient = is_transient(lifetime)};
}

/// Whether it can work again after it has failed.
[[nodiscard]] bool is_repairable(const Lifetime& lifetime);
/// Whether the component fails only through a dependency.
[[nodiscard]] bool never_fails(const Lifetime& lifetime);
/// Whether it may fail in the instant that its life starts.
[[nodiscard]] bool may_fail_at_once(const Lifetime& lifetime);
/// Whether it makes a difference to the component that it is dormant.
[[nodiscard]] bool feels_dormancy(const Lifetime& lifetime);

/// The law and the dormancy as attributes of the model language, such as "lambda=1e-05" and "dorm=0.1".
[[nodiscard]] std::string describe_life(const Lifetime& lifetime, int digits = 15);
[[nodiscard]] std::string describe_dormancy(const Lifetime& lifetime, int digits = 15);

/// One callable made of several, for std::visit.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace failtime

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace failtime {

/// What an element is. The meaning of each is in core/semantics/step.cpp. A switch over these lists them all,
/// so that a new one does not compile until each place has decided.
enum class Kind : std::uint8_t {
  Component,
  Or,
  And,
  Vote,
  Pand,
  Por,
  Spare,
  Seq,
  Mutex,
  Dependency,
  Not,
  Connects,
  Inspection,
  Xor,
  CommonCause,
  Sum,
  Demand
};

/// What the keyword of a spare gate says about spares without a `dorm` of their own.
enum class Standby : std::uint8_t { Warm, Cold, Hot };

struct GateTraits {
  enum class Family : std::uint8_t {
    Component,
    Static,    ///< It has failed once enough of its inputs have, whatever their order.
    Negating,  ///< A failure can make it work again.
    Order,     ///< A failure out of order makes it fail-safe.
    Spare,
    Restriction,  ///< It forbids some steps.
    Dependency,
    Connection,
    Inspection,
    CommonCause,
    Performance,
  };
  static constexpr std::uint32_t kAll = UINT32_MAX;

  std::string_view noun;  ///< For messages, in words that suit both formalisms.
  Family family;
  std::uint32_t ordered_inputs = 0;  ///< The first so many cannot be exchanged with others.
  bool is_repairable = true;         ///< It has a meaning over inputs that are repaired.
  bool is_spelled_out = false;       ///< It is written in terms of other kinds when a model becomes a system.
};

[[nodiscard]] constexpr GateTraits row_for(Kind kind) {
  using Family = GateTraits::Family;
  constexpr std::uint32_t kAll = GateTraits::kAll;
  switch (kind) {
    case Kind::Component:
      return {"component", Family::Component, kAll};
    case Kind::Or:
    case Kind::And:
    case Kind::Vote:
      return {"gate", Family::Static};
    case Kind::Pand:
      return {"pand gate", Family::Order, kAll};
    case Kind::Por:
      return {.noun = "por gate", .family = Family::Order, .ordered_inputs = 1, .is_repairable = false};
    case Kind::Spare:
      return {"spare gate", Family::Spare, kAll};
    case Kind::Seq:
      return {.noun = "seq restriction",
              .family = Family::Restriction,
              .ordered_inputs = kAll,
              .is_repairable = false};
    case Kind::Mutex:
      return {.noun = "mutex restriction", .family = Family::Restriction, .is_repairable = false};
    case Kind::Dependency:
      return {"dependency", Family::Dependency, kAll};
    case Kind::Not:
      return {"negating gate", Family::Negating, kAll};
    case Kind::Connects:
      return {"connection", Family::Connection, kAll};
    case Kind::Inspection:
      return {"inspection", Family::Inspection, kAll};
    case Kind::Xor:
      return {.noun = "negating gate", .family = Family::Negating, .is_spelled_out = true};
    case Kind::CommonCause:
      return {.noun = "common-cause group", .family = Family::CommonCause, .is_spelled_out = true};
    case Kind::Sum:
    case Kind::Demand:
      return {.noun = "gate", .family = Family::Performance, .is_spelled_out = true};
  }
  return {};
}

/// The rows as a table, since every sweep over a graph asks for them.
inline constexpr auto kGateTraits = [] {
  std::array<GateTraits, UINT8_MAX + 1> table{};
  for (std::size_t code = 0; code < table.size(); ++code) table[code] = row_for(static_cast<Kind>(code));
  return table;
}();

[[nodiscard]] constexpr const GateTraits& traits_of(Kind kind) {
  return kGateTraits[static_cast<std::size_t>(kind)];
}
[[nodiscard]] constexpr std::string_view noun(Kind kind) { return traits_of(kind).noun; }
[[nodiscard]] constexpr bool is_spelled_out(Kind kind) { return traits_of(kind).is_spelled_out; }
[[nodiscard]] constexpr bool is_static_gate(Kind kind) {
  return traits_of(kind).family == GateTraits::Family::Static;
}
[[nodiscard]] constexpr bool is_negating(Kind kind) {
  return traits_of(kind).family == GateTraits::Family::Negating;
}
[[nodiscard]] constexpr bool is_order_gate(Kind kind) {
  return traits_of(kind).family == GateTraits::Family::Order;
}
[[nodiscard]] constexpr bool is_restriction(Kind kind) {
  return traits_of(kind).family == GateTraits::Family::Restriction;
}

/// What it does depends on more than which of its inputs have failed.
[[nodiscard]] constexpr bool is_dynamic(Kind kind) {
  return is_order_gate(kind) || is_restriction(kind) || kind == Kind::Spare || kind == Kind::Dependency;
}

/// Restrictions, dependencies and inspections act on other elements, but never fail themselves.
[[nodiscard]] constexpr bool has_output(Kind kind) {
  return !is_restriction(kind) && kind != Kind::Dependency && kind != Kind::CommonCause &&
         kind != Kind::Inspection;
}

/// Whether the order of its inputs from `position` on makes no difference.
[[nodiscard]] constexpr bool is_unordered(Kind kind, std::size_t position) {
  return position >= traits_of(kind).ordered_inputs;
}

}  // namespace failtime

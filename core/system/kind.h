#pragma once

#include <cstdint>
#include <string_view>

namespace failtime {

/// What an element is. The meaning of each is in core/semantics/step.cpp. Those from `Xor` on are spelled out
/// in terms of the others when a model becomes a system.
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

/// It has failed once enough of its inputs have, whatever their order.
[[nodiscard]] constexpr bool is_static_gate(Kind kind) {
  return kind == Kind::Or || kind == Kind::And || kind == Kind::Vote;
}

/// A failure can mend it.
[[nodiscard]] constexpr bool is_negating(Kind kind) { return kind == Kind::Not || kind == Kind::Xor; }

[[nodiscard]] constexpr bool is_dynamic(Kind kind) { return kind >= Kind::Pand && kind <= Kind::Dependency; }

[[nodiscard]] constexpr bool is_restriction(Kind kind) { return kind == Kind::Seq || kind == Kind::Mutex; }

/// Restrictions, dependencies and inspections act on other elements, but never fail themselves.
[[nodiscard]] constexpr bool has_output(Kind kind) {
  return !is_restriction(kind) && kind != Kind::Dependency && kind != Kind::CommonCause &&
         kind != Kind::Inspection;
}

/// For messages, in words that suit both formalisms where they differ.
[[nodiscard]] constexpr std::string_view noun(Kind kind) {
  switch (kind) {
    case Kind::Component:
      return "component";
    case Kind::Pand:
      return "pand gate";
    case Kind::Por:
      return "por gate";
    case Kind::Spare:
      return "spare gate";
    case Kind::Seq:
      return "seq restriction";
    case Kind::Mutex:
      return "mutex restriction";
    case Kind::Dependency:
      return "dependency";
    case Kind::CommonCause:
      return "common-cause group";
    case Kind::Connects:
      return "connection";
    case Kind::Inspection:
      return "inspection";
    case Kind::Not:
    case Kind::Xor:
      return "negating gate";
    default:
      return "gate";
  }
}

}  // namespace failtime

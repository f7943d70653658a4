#pragma once

#include <cstdint>
#include <string_view>

namespace failtime {

/// What an element is. The meaning of each is in core/step.cpp.
enum class Kind : std::uint8_t { Component, Or, And, Vote, Pand, Por, Spare, Seq, Mutex, Dependency };

/// What the keyword of a spare gate says about spares without a `dorm` of their own.
enum class Standby : std::uint8_t { Warm, Cold, Hot };

/// Its state follows from which inputs have failed, whatever their order.
[[nodiscard]] constexpr bool is_static_gate(Kind kind) {
  return kind == Kind::Or || kind == Kind::And || kind == Kind::Vote;
}

[[nodiscard]] constexpr bool is_dynamic(Kind kind) {
  return kind != Kind::Component && !is_static_gate(kind);
}

[[nodiscard]] constexpr bool is_restriction(Kind kind) { return kind == Kind::Seq || kind == Kind::Mutex; }

/// Restrictions and dependencies act on other elements, but never fail themselves.
[[nodiscard]] constexpr bool has_output(Kind kind) {
  return !is_restriction(kind) && kind != Kind::Dependency;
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
    default:
      return "gate";
  }
}

}  // namespace failtime

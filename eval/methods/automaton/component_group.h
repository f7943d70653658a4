#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "base/hash.h"
#include "core/semantics/transitions.h"
#include "eval/methods/automaton/dont_care.h"
#include "eval/methods/automaton/markov_automaton.h"

namespace failtime::eval {

/// A component of a group, by its position among the group's names.
using Unit = std::uint32_t;

/// A state with what can still matter in it.
struct Situation {
  State state;
  Codes codes;
  bool is_over = false;  ///< The top has failed, whatever happens elsewhere.
};

struct UnitImmediate : Immediate {
  Unit unit;      ///< Its victim.
  bool is_named;  ///< Its outcome is part of a history, because it is a component's own.
};

/// What one system does with the components of a group.
class Machine {
 public:
  Machine(DynamicModule module, std::span<const std::string_view> units);
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  ~Machine() = default;

  [[nodiscard]] State start() const { return transitions_.start(); }
  /// Brings the rest of a situation up to date with its state.
  void judge(Situation& situation);
  [[nodiscard]] std::vector<unsigned> widths() const { return encoder_.widths(); }
  [[nodiscard]] Pattern pattern(const Situation& situation) const;

  /// None if this system lacks the component.
  [[nodiscard]] NodeId node(Unit unit) const { return nodes_[unit]; }
  /// Whether the component's life can end in time, and may make a difference if it does.
  [[nodiscard]] bool minds(const Situation& now, Unit unit) const {
    return is_timed_[unit] && encoder_.matters(now.codes, nodes_[unit]);
  }
  /// The pace at which a component that it minds ages. Unless that is 0, `next` is the state after its
  /// failure.
  [[nodiscard]] const Rational& attempt(const Situation& now, Unit unit, State& next);
  [[nodiscard]] Transitions& transitions() { return transitions_; }
  /// Equal for components that no element of this system can tell apart; empty if nothing is known.
  [[nodiscard]] Signature role(Unit unit) const;

  [[nodiscard]] bool has_immediates() const { return !immediates_.empty(); }
  /// Those that are yet to be drawn and may matter, also if their victims are hindered.
  [[nodiscard]] std::vector<const UnitImmediate*> pending(const Situation& now) const;
  [[nodiscard]] bool is_allowed(const Situation& now, const Immediate& immediate) {
    return !transitions_.hindrance(now.state, immediate.victim);
  }

 private:
  DynamicModule module_;
  Transitions transitions_;
  DontCareEncoder encoder_;
  std::vector<NodeId> nodes_;
  std::vector<bool> is_timed_;
  std::vector<UnitImmediate> immediates_;
  Rational stopped_ = 0;
};

}  // namespace failtime::eval

#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/hash.h"
#include "core/semantics/dependency_conflicts.h"
#include "core/semantics/step.h"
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

/// A failure that takes no time: a dependency, or a component that may be failed from the start.
struct Immediate {
  NodeId holder, victim;
  Unit unit;
  Rational probability;
  bool is_named;  ///< Its outcome is part of a history, because it is a component's own.
};

/// What one system does with the components of a group.
class Machine {
 public:
  Machine(DynamicModule module, std::span<const std::string_view> units);
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  ~Machine() = default;

  [[nodiscard]] State start() const { return stepper_.start(); }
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
  [[nodiscard]] bool fail(State& state, NodeId component) { return stepper_.fail(state, component); }
  /// Equal for components that no element of this system can tell apart; empty if nothing is known.
  [[nodiscard]] Signature role(Unit unit) const;

  [[nodiscard]] bool has_coins() const { return !coins_.empty(); }
  /// The coins that are yet to be thrown and may matter, also those that a restriction holds up.
  [[nodiscard]] std::vector<const Immediate*> pending(const Situation& now) const;
  [[nodiscard]] bool is_allowed(const Situation& now, const Immediate& coin);
  /// Whether throwing it first leaves every outcome open that any other order has.
  [[nodiscard]] bool commutes(const Immediate& coin, std::span<const Immediate* const> pending);

 private:
  /// False if the step is forbidden.
  [[nodiscard]] bool try_step(const Situation& now, NodeId component, State& next);

  [[nodiscard]] bool is_over(const State& state) const;

  DynamicModule module_;
  Stepper stepper_;
  DontCareEncoder encoder_;
  Parents parents_;
  std::optional<DependencyConflicts> conflicts_;
  std::vector<NodeId> nodes_, single_points_;
  std::vector<bool> is_timed_;
  std::vector<Immediate> coins_;
  State trial_;
  Rational stopped_ = 0, full_pace_ = 1;
};

}  // namespace failtime::eval

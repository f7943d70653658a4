#pragma once

#include <optional>
#include <vector>

#include "core/budget.h"
#include "core/step.h"
#include "eval/markov/interference.h"

namespace failtime::eval::sim {

/// The failures that take no time: those of dependencies, and of components whose life is 0.
class Instant {
 public:
  /// The failure of one of the `fatal` elements ends everything.
  Instant(const System& system, Stepper& stepper, std::vector<NodeId> fatal, const Budget& budget);

  [[nodiscard]] bool is_over(const State& state) const;
  /// Whether a restriction, or being transient, can keep the component from failing.
  [[nodiscard]] bool is_guarded(NodeId component) const { return is_guarded_[component]; }
  [[nodiscard]] bool may_fail(const State& state, NodeId component);
  [[nodiscard]] const std::vector<NodeId>& dependencies() const { return dependencies_; }

  /// Lets all happen that is due. If their order can lead to different states, returns those instead.
  [[nodiscard]] std::vector<State> settle(State& state, std::span<const NodeId> expired);

 private:
  /// Takes the steps whose order cannot matter, and returns the choices that are then left.
  [[nodiscard]] std::vector<NodeId> take_sure_steps(State& state, std::span<const NodeId> expired);

  const System& system_;
  Stepper& stepper_;
  std::vector<NodeId> fatal_, dependencies_, pending_;
  const Budget& budget_;
  NodeMap<bool> is_guarded_;
  Interference interference_;
  State trial_;
};

}  // namespace failtime::eval::sim

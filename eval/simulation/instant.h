#pragma once

#include <vector>

#include "base/budget.h"
#include "base/limits.h"
#include "core/semantics/transitions.h"

namespace failtime::eval::sim {

constexpr const char* kHintToFixOrder =
    "fix the order: let one dependency trigger the next, and let only one input of a dynamic gate fail at "
    "time 0";

/// The failures that take no time: those of dependencies, and of components whose life is 0.
class Instant {
 public:
  Instant(const System& system, Transitions& transitions, const Budget& budget);

  [[nodiscard]] const std::vector<Immediate>& dependencies() const { return dependencies_; }

  /// Lets all happen that is due. If their order can lead to different states, returns those instead.
  [[nodiscard]] std::span<const State> settle(State& state, std::span<const NodeId> expired);

 private:
  /// Takes the steps whose order cannot matter, and returns the choices that are then left.
  [[nodiscard]] std::vector<NodeId> take_sure_steps(State& state, std::span<const NodeId> expired);
  [[nodiscard]] std::vector<State> find_ends(const State& state, std::span<const NodeId> expired);
  [[nodiscard]] std::vector<std::uint32_t> key_of(const State& state) const;
  [[nodiscard]] bool is_still_observed(const State& state, NodeId component) const;
  [[nodiscard]] std::vector<NodeId> rivals_of_first(std::vector<NodeId> allowed);

  const System& system_;
  Transitions& transitions_;
  const Budget& budget_;
  std::vector<Immediate> dependencies_;
  std::vector<NodeId> pending_;
  // Each order of a sample is run from the start, and so meets the same instant again.
  std::vector<std::uint32_t> last_start_;
  std::vector<State> last_ends_;
};

}  // namespace failtime::eval::sim

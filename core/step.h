#pragma once

#include <cstdint>
#include <vector>

#include "core/system.h"

namespace failtime {

/// The state of one element.
struct Cell {
  /// A spare gate: the position of the input in use. Other gates and restrictions: how many inputs
  /// have failed. A component: free for the analysis, to count phases.
  std::uint32_t progress : 28 = 0;
  std::uint32_t failed : 1 = 0;
  /// It will never fail: a gate whose order was broken, or a chance that was taken and missed.
  std::uint32_t spent : 1 = 0;
  std::uint32_t dormant : 1 = 0;
  std::uint32_t in_use : 1 = 0;
};

using State = NodeMap<Cell>;

/// The meaning of every gate: a state and a failure give the next state.
class Stepper {
 public:
  explicit Stepper(const System& system);

  [[nodiscard]] State start() const;
  /// Fails a component that has not failed, with all that follows in the same instant. Returns
  /// false if a restriction forbids the step; the state must then be discarded.
  [[nodiscard]] bool fail(State& state, NodeId component);
  /// Whether a dependency is about to fail its dependent, which is a step of its own.
  [[nodiscard]] bool is_pending(const State& state, NodeId dependency) const;

 private:
  enum class Outcome : std::uint8_t { Holds, Fails, Forbidden };

  void mark_failed(State& state, NodeId id);
  [[nodiscard]] Outcome respond(State& state, NodeId gate, std::uint32_t newly_failed);
  [[nodiscard]] bool failed_in_order(const State& state, NodeId gate, std::uint32_t newly_failed) const;
  [[nodiscard]] bool claim_spare(State& state, NodeId gate);
  void activate(State& state);
  void judge_anew(State& state) const;

  const System& system_;
  Parents parents_;
  std::vector<NodeId> notified_;  // A heap, lowest first, with an entry for each newly failed input.
  std::vector<NodeId> claimants_;
  std::vector<NodeId> mendable_;  // The negations, and the gates above them.
};

}  // namespace failtime

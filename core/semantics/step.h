#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "core/system/system.h"

namespace failtime {

/// The state of one element.
struct Cell {
  /// A spare gate: the position of the input in use. Other gates and restrictions: how many inputs
  /// have failed. A component or an inspection: free for the analysis, to count phases.
  std::uint32_t progress : 28 = 0;
  std::uint32_t failed : 1 = 0;  ///< An inspection: its flag is raised.
  /// It will never fail: a gate whose order was broken, or a chance that was taken and missed.
  std::uint32_t fail_safe : 1 = 0;
  std::uint32_t dormant : 1 = 0;
  std::uint32_t in_use : 1 = 0;
};

inline void set_progress(Cell& cell, std::size_t progress) {
  cell.progress = static_cast<std::uint32_t>(progress) & ((1U << 28U) - 1);
}

using State = NodeMap<Cell>;

/// The meaning of every gate: a state and a failure give the next state.
class Stepper {
 public:
  explicit Stepper(const System& system);

  [[nodiscard]] const State& start() const { return start_; }
  /// Fails a component that has not failed, with all that follows in the same instant. Returns
  /// false if a restriction forbids the step; the state must then be discarded.
  [[nodiscard]] bool fail(State& state, NodeId component);
  /// Makes components work again, all in one instant.
  void repair(State& state, std::span<const NodeId> components);
  /// Whether a dependency is about to fail its dependent, which is a step of its own.
  [[nodiscard]] bool is_pending(const State& state, NodeId dependency) const;

 private:
  enum class Outcome : std::uint8_t { Holds, Fails, Forbidden };

  void mark_failed(State& state, NodeId id);
  [[nodiscard]] Outcome respond(State& state, NodeId gate, std::uint32_t newly_failed);
  [[nodiscard]] bool failed_in_order(const State& state, NodeId gate, std::uint32_t newly_failed) const;
  [[nodiscard]] bool claim_spare(State& state, NodeId gate);
  void activate(State& state);
  [[nodiscard]] bool has_failed(const State& state, NodeId gate);
  void judge_anew(State& state);
  void count_in_order(State& state, NodeId gate) const;
  [[nodiscard]] bool move_leftmost(State& state, NodeId gate) const;
  void raise_flags(State& state) const;

  const System& system_;
  Parents parents_;
  std::vector<NodeId> notified_;  // A heap, lowest first, with an entry for each newly failed input.
  std::vector<NodeId> claimants_;
  // Gates that can work again are judged anew in each step, from the state before it.
  std::vector<NodeId> reversible_, inspections_;
  NodeMap<bool> is_reversible_;
  State before_, start_;
  std::map<NodeId, std::vector<NodeId>> modules_;  // The components of each input of such a spare gate.
  std::map<NodeId, Router> routers_;
  std::vector<std::uint8_t> failed_inputs_;
};

}  // namespace failtime

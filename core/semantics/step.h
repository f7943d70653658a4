#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "core/semantics/state.h"
#include "core/system/system.h"

namespace failtime {

/// The meaning of every gate: a state and a failure give the next state. Analyses use `Transitions`.
class Stepper {
 public:
  explicit Stepper(const System& system);

  [[nodiscard]] const State& start() const { return start_; }
  /// Fails a component that has not failed, with all that follows in the same instant. Returns
  /// false if a restriction forbids the step; the state must then be discarded.
  [[nodiscard]] bool fail(State& state, NodeId component);
  /// Makes components work again, all in one instant.
  void repair(State& state, std::span<const NodeId> components);
  [[nodiscard]] const Parents& parents() const { return parents_; }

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

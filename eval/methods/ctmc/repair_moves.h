#pragma once

#include <functional>
#include <map>
#include <vector>

#include "core/semantics/transitions.h"
#include "eval/methods/ctmc/repair_unit.h"

namespace failtime::eval {

/// The transitions of a system with repair, with their rates and probabilities. The progress of a component
/// is the state of its unit.
class RepairMoves {
 public:
  using Visit = std::function<void(State& next, const Rational& weight)>;

  /// Throws an `EngineError` if a component is no Markov process.
  explicit RepairMoves(const System& system);

  /// Before the draws of time 0.
  [[nodiscard]] State start() const;
  /// How many values the progress of an element can have.
  [[nodiscard]] std::size_t range_of(NodeId id) const;

  /// What a component or an inspection does as time passes, each with its rate.
  void for_each_move(const State& state, NodeId id, const Visit& visit);
  void inspect(State& state, NodeId inspection);

  /// The dependencies, and the components at time 0, that are about to act. Those that fail nothing come
  /// alone.
  [[nodiscard]] std::vector<const Immediate*> find_pending(const State& state);
  /// The outcomes of one of them, each with its probability.
  void for_each_outcome(const State& state, const Immediate& pending, const Visit& visit);

 private:
  [[nodiscard]] const RepairUnit& unit_of(NodeId component) const {
    return units_.at(system_[component].argument);
  }
  void move(State& state, NodeId component, std::uint32_t to);

  const System& system_;
  Transitions transitions_;
  std::map<std::uint32_t, RepairUnit> units_;
  std::vector<Immediate> immediates_;  // A component with several first states is one too.
  State next_;
};

}  // namespace failtime::eval

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "eval/methods/bdd/manager.h"
#include "eval/methods/bdd/orders.h"

namespace failtime::bdd {

/// The diagram of a circuit. The bits of a variable take levels side by side.
struct Diagram {
  Diagram(const Circuit& circuit, const Order& order, const Budget& budget);

  Manager manager;
  std::vector<std::uint32_t> first_level;  ///< For each variable.
  std::vector<std::uint32_t> variable_at;  ///< For each level.
  Function lower{}, upper{};               ///< The same function, unless it was too large.
};

/// Builds the diagrams of the gates one after the other, and drops those that are no longer needed. It can be
/// stopped and taken up again.
class Builder {
 public:
  Builder(const Circuit& circuit, const Order& order, const Budget& budget);

  /// Goes on until it has taken so many steps in all, or is told to stop. True if it is done.
  bool run(std::size_t most_steps, const std::function<bool()>& should_stop);
  /// Builds two functions that enclose the root, and keeps each gate's diagrams near `most_nodes` by pruning
  /// what is least likely, given the probability of each level.
  void run_pruned(std::size_t most_nodes, std::span<const double> chances);

  /// Whether it has done more gates of the same circuit, or as many in fewer steps.
  [[nodiscard]] bool is_ahead_of(const Builder& other) const {
    return std::pair(next_, other.steps_at_last_gate_) > std::pair(other.next_, steps_at_last_gate_);
  }
  [[nodiscard]] std::unique_ptr<Diagram> take() && { return std::move(diagram_); }
  [[nodiscard]] const Diagram& diagram() const { return *diagram_; }

 private:
  /// Stores a signal's functions, and forgets those of inputs that have no other use.
  void finish(Function lower, Function upper);
  [[nodiscard]] Function function_of(Circuit::Literal literal, bool upper) const;

  const Circuit& circuit_;
  std::unique_ptr<Diagram> diagram_;
  std::vector<std::uint32_t> sequence_, uses_left_;
  std::vector<Function> functions_;  // Two for each signal.
  std::size_t next_ = 0, steps_at_last_gate_ = 0, next_collection_;
};

}  // namespace failtime::bdd

#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace failtime::bdd {

struct Table;

/// The static logic of one module, over independent variables.
struct Circuit {
  /// Twice the number of a signal, plus 1 if it is negated.
  using Literal = std::uint32_t;
  static constexpr std::uint32_t kGate = UINT32_MAX;

  /// One bit of a variable; or a gate, which holds if enough of its inputs do, or as its table says.
  struct Signal {
    std::uint32_t variable = kGate;
    std::uint32_t number = 0;  ///< Which bit, or how many inputs.
    std::vector<Literal> inputs{};
    std::shared_ptr<const Table> table{};
    [[nodiscard]] bool is_gate() const { return variable == kGate; }
  };
  struct Variable {
    std::uint32_t id;  ///< What it stands for, in the terms of whoever made the circuit.
    std::uint32_t bits;
  };

  Literal add(Signal signal) {
    signals.push_back(std::move(signal));
    return static_cast<Literal>(2 * (signals.size() - 1));
  }
  /// Returns its first bit; the others follow.
  Literal add(Variable variable);

  std::vector<Variable> variables;
  std::vector<Signal> signals;  ///< Each after its inputs.
  Literal root = 0;
  bool has_wiring = false;  ///< Some of it comes from a network.
};

/// Gives the id of a vote over independent variables.
using MergeVariables = std::function<std::uint32_t(std::size_t needed, std::vector<std::uint32_t> ids)>;

/// The same function with fewer gates and variables: gates are merged where they are equal or nested,
/// constants are folded, and variables that only ever appear together become one.
[[nodiscard]] Circuit preprocess(Circuit circuit, const MergeVariables& merge);

/// A circuit that agrees with this one wherever at most so many variables, of one bit each, differ from
/// their `rest`. Its gates are constant elsewhere, which keeps their diagrams small.
[[nodiscard]] Circuit confined(const Circuit& circuit, const std::vector<bool>& rest, std::size_t most_moved);

}  // namespace failtime::bdd

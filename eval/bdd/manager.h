#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/budget.h"

namespace failtime::bdd {

/// A Boolean function. Within one manager, equal functions are equal values, and a function's
/// branches are lower values than itself.
// NOLINTNEXTLINE(performance-enum-size): the other values are the inner nodes.
enum class Function : std::uint32_t { False, True };

[[nodiscard]] constexpr std::size_t index_of(Function f) { return static_cast<std::size_t>(f); }
[[nodiscard]] constexpr bool is_constant(Function f) { return f <= Function::True; }

/// Reduced ordered binary decision diagrams. A variable is known by its level; level 0 is tested first.
class Manager {
 public:
  static constexpr std::uint32_t kConstantLevel = UINT32_MAX;

  /// Growing past `most_nodes`, like passing a limit of the budget, throws a `Refusal`.
  explicit Manager(const Budget& budget, std::size_t most_nodes = std::size_t{1} << 30U);

  [[nodiscard]] Function variable(std::uint32_t level) {
    return make(level, Function::False, Function::True);
  }
  [[nodiscard]] Function if_then_else(Function condition, Function then, Function otherwise);
  [[nodiscard]] Function both(Function a, Function b) { return if_then_else(a, b, Function::False); }
  [[nodiscard]] Function either(Function a, Function b) { return if_then_else(a, Function::True, b); }
  [[nodiscard]] Function negation(Function f) { return if_then_else(f, Function::False, Function::True); }
  [[nodiscard]] Function differ(Function a, Function b) { return if_then_else(a, negation(b), b); }
  /// True where at least `needed` of the inputs are.
  [[nodiscard]] Function at_least(std::size_t needed, std::vector<Function> inputs);

  [[nodiscard]] std::uint32_t level(Function f) const { return nodes_[index_of(f)].level; }
  [[nodiscard]] Function branch(Function f, bool value) const {
    return value ? nodes_[index_of(f)].high : nodes_[index_of(f)].low;
  }
  /// The inner nodes of a diagram, each after its branches.
  [[nodiscard]] std::vector<Function> nodes_of(Function f) const;
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }

 private:
  struct Node {
    std::uint32_t level;
    Function low, high;
  };
  struct Call {
    Function condition, then, otherwise;
    bool operator==(const Call&) const = default;
  };
  struct Memo {
    Call call;
    Function result;
  };
  struct Frame {
    Call call;
    std::uint32_t level;
    bool has_low;
    Function low;
  };

  [[nodiscard]] Function make(std::uint32_t level, Function low, Function high);
  [[nodiscard]] Function& slot_of(const Node& node);
  [[nodiscard]] Memo& memo_of(const Call& call);
  [[nodiscard]] bool is_known(Call& call, Function& result);
  [[nodiscard]] Call branch(const Frame& frame, bool value) const;
  [[nodiscard]] Function join(bool all, std::span<const Function> inputs);
  void grow();

  const Budget& budget_;
  std::size_t most_nodes_;
  std::vector<Node> nodes_;
  std::vector<Function> slots_;  // Open addressing; False marks a free slot.
  std::vector<Memo> memos_;
  std::vector<Frame> stack_;  // Diagrams can be a million levels deep, too deep for recursion.
  std::size_t rounds_ = 0;
};

}  // namespace failtime::bdd

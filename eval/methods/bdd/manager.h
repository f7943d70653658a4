#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/budget.h"
#include "eval/methods/bdd/large_pages.h"

namespace failtime::bdd {

/// A Boolean function: a node, and in the lowest bit whether it is negated. Within one manager, equal
/// functions are equal values, and a function's branches are lower values than itself.
// NOLINTNEXTLINE(performance-enum-size): the other values are the inner nodes.
enum class Function : std::uint32_t { False, True };

[[nodiscard]] constexpr std::size_t index_of(Function f) { return static_cast<std::size_t>(f); }
[[nodiscard]] constexpr bool is_constant(Function f) { return f <= Function::True; }
[[nodiscard]] constexpr Function negation(Function f) {
  return static_cast<Function>(static_cast<std::uint32_t>(f) ^ 1U);
}

/// Thrown when a manager is told to stop. It stays fit for use.
struct Stopped {};

/// Reduced ordered binary decision diagrams with complement edges. A variable is known by its level;
/// level 0 is tested first.
class Manager {
 public:
  static constexpr std::uint32_t kConstantLevel = UINT32_MAX;

  /// Growing past `most_nodes`, like passing a limit of the budget, throws an `EngineError`.
  explicit Manager(const Budget& budget, std::size_t most_nodes = std::size_t{1} << 29U);

  [[nodiscard]] Function variable(std::uint32_t level) {
    return make(level, Function::False, Function::True);
  }
  /// The level must lie above those of the branches.
  [[nodiscard]] Function make(std::uint32_t level, Function low, Function high);
  /// The same function, from a manager with the same levels.
  [[nodiscard]] Function copy(const Manager& other, Function f);
  [[nodiscard]] Function both(Function a, Function b);
  [[nodiscard]] Function either(Function a, Function b) { return negation(both(negation(a), negation(b))); }
  [[nodiscard]] Function differ(Function a, Function b) {
    return either(both(a, negation(b)), both(negation(a), b));
  }
  /// True where at least `needed` of the inputs are.
  [[nodiscard]] Function at_least(std::size_t needed, std::vector<Function> inputs);

  [[nodiscard]] std::uint32_t level(Function f) const { return nodes_[index_of(f) / 2].level; }
  [[nodiscard]] Function branch(Function f, bool value) const {
    const Node& node = nodes_[index_of(f) / 2];
    return static_cast<Function>(index_of(value ? node.high : node.low) ^ (index_of(f) % 2));
  }
  /// What is left of a function, which tests no earlier level, once the levels from `first` have these
  /// values.
  [[nodiscard]] Function follow(Function f, std::uint32_t first, const std::vector<bool>& values) const {
    while (level(f) - first < values.size()) f = branch(f, values[level(f) - first]);
    return f;
  }
  /// The functions in a diagram that are not constant, each after its branches.
  [[nodiscard]] std::vector<Function> nodes_of(std::span<const Function> roots) const;
  [[nodiscard]] std::vector<Function> nodes_of(Function f) const { return nodes_of({&f, 1}); }
  /// A bound on the values of its functions.
  [[nodiscard]] std::size_t size() const { return 2 * nodes_.size(); }

  [[nodiscard]] std::size_t steps() const { return steps_; }
  /// It is asked every thousand steps or so.
  void stop_when(std::function<bool()> condition) { should_stop_ = std::move(condition); }
  /// Drops all other functions, and gives these their new values.
  void keep_only(std::span<Function> roots);

 private:
  struct Node {
    std::uint32_t level;
    Function low, high;  // The low branch is never negated.
    bool operator==(const Node&) const = default;
  };
  struct Memo {
    Function a, b, result;
  };
  struct Frame {
    Function a, b, high_a, high_b, low;
    std::uint32_t level;
  };

  /// Most nodes come right after their newer branch. They are found there, and need no slot.
  [[nodiscard]] static std::size_t heir_of(const Node& node) {
    return index_of(std::max(node.low, node.high)) / 2 + 1;
  }
  [[nodiscard]] Memo& memo_of(Function a, Function b);
  [[nodiscard]] bool is_known(Function& a, Function& b, Function& result);
  [[nodiscard]] Function join(bool all, std::span<const Function> inputs);
  void take_step();
  void grow();
  void index_nodes();

  const Budget& budget_;
  std::size_t most_nodes_, steps_ = 0;
  std::function<bool()> should_stop_;
  LargeTable<Node> nodes_;
  // Open addressing. The bits that the number of a node leaves free hold some of its hash.
  LargeTable<std::uint32_t> slots_;
  LargeTable<Memo> memos_;
  std::vector<Frame> stack_;  // Diagrams can be a million levels deep, too deep for recursion.
};

}  // namespace failtime::bdd

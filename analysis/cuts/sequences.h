#pragma once

#include <vector>

#include "base/budget.h"
#include "eval/methods/automaton/dynamic_module.h"
#include "eval/methods/automaton/markov_automaton.h"

namespace failtime::eval {

/// Failures in a dynamic module that bring its outputs where no part of them does.
struct Sequence {
  std::vector<NodeId> failures;
  bool is_ordered;               ///< Otherwise every order does.
  std::vector<Pattern> reached;  ///< Several, if the order of dependencies decides.
  std::vector<Pattern> sooner;   ///< What its proper subsequences reach.
};

struct Sequences {
  Pattern start;
  std::vector<Sequence> found;  ///< The shortest first.
};

/// With `is_monotone`, more failed outputs are known to be at least as bad as fewer.
[[nodiscard]] Sequences find_sequences(const DynamicModule& module, std::size_t longest, bool is_monotone,
                                       const Budget& budget);

/// Whether each output that has failed in `part` has in `whole`.
[[nodiscard]] bool covers(const Pattern& whole, const Pattern& part);

}  // namespace failtime::eval

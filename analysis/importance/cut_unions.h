#pragma once

#include <optional>
#include <span>
#include <vector>

#include "eval/methods/bdd/builder.h"
#include "numeric/real.h"

// The numerator of Fussell and Vesely's importance, exactly: the probability of the union of the minimal cut
// sets that hold an event. See Dutuit and Rauzy, "Efficient algorithms to assess component and gate
// importance in fault tree analysis" (2001).

namespace failtime::eval {

struct CutUnions {
  bool is_failed;  ///< While all works, so that its one cut set is the empty one.
  /// For each variable, the probability that all the rest of some minimal cut set with it has failed.
  std::vector<ExtendedDouble> of_variables;
};

/// Of a monotone function of variables of one bit, of which those that `are_failed` are constants. The steps
/// that it takes are subtracted from `steps_left`; it is empty if they do not suffice.
[[nodiscard]] std::optional<CutUnions> find_cut_unions(bdd::Diagram& diagram,
                                                       std::span<const Probability<ExtendedDouble>> chances,
                                                       const std::vector<bool>& are_failed,
                                                       std::size_t& steps_left, const Budget& budget);

}  // namespace failtime::eval

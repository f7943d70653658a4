#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/budget.h"
#include "core/system/system.h"
#include "eval/plan/results.h"

namespace failtime::eval {

struct CutRequest {
  bool paths = false, counts_only = false;
  std::optional<Time> time{};  ///< Without it, there are no probabilities and the smallest sets come first.
  std::optional<std::size_t> most_order{}, limit{};
  std::optional<Rational> cutoff{};
};

struct CutSets {
  /// Components that belong to a set together.
  struct Item {
    std::vector<std::string> names;
    bool is_ordered = false;
    ExtendedDouble probability = 1;
  };
  struct Set {
    std::vector<std::uint32_t> items;
    ExtendedDouble probability = 1;
  };

  bool is_dynamic = false, is_timeless = false, has_negation = false, has_repair = false;
  bool may_have_order = false;  ///< It is dynamic, or would be but for its flags and its coins.
  bool order_matters = false;   ///< The total is then that of the worst order of dependencies.
  Rational count;               ///< Of all that pass the order and the cutoff.
  Labels labels;
  std::vector<Item> items;
  std::vector<Set> sets;
  /// The probability of the failure that the cut sets bring about, or of the survival that the path sets
  /// ensure. With repair, that of being failed or of working at the time.
  std::optional<ExtendedDouble> total;
};

/// The minimal cut sets, path sets or cut sequences.
[[nodiscard]] CutSets find_cut_sets(const System& system, const CutRequest& request, const Budget& budget);

}  // namespace failtime::eval

#pragma once

#include <map>
#include <optional>
#include <string_view>

#include "analysis/importance/estimate.h"
#include "base/budget.h"
#include "core/system/system.h"
#include "eval/plan/results.h"

// A component that is active from the start, and on which nothing acts, is failed as often as its law says.
// One that is steered, because it waits, is restricted, is transient or is a dependent, has to be solved in
// its place.

namespace failtime::eval {

/// The probabilities that a component is failed, and that the top is too. Each is empty if no method gives
/// it.
struct Diagnosis {
  std::optional<Estimate> failed, with_top;
};

/// `top_failed` is the probability that the top has failed.
[[nodiscard]] Diagnosis diagnose(const System& system, NodeId component, const ExtendedDouble& top_failed,
                                 const Time& time, const Budget& budget);

struct Steered {
  /// What decides when it fails.
  enum class Reach : std::uint8_t { OwnModule, WholeSystem, TooCostly };
  NodeId id;
  Reach reach;
};

/// By name. The names are views of the system's.
[[nodiscard]] std::map<std::string_view, Steered> find_steered(const System& system);

}  // namespace failtime::eval

#pragma once

#include <map>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/budget.h"
#include "base/hash.h"
#include "core/semantics/transitions.h"
#include "equiv/verdict.h"

namespace failtime::equiv {

/// The probability that a top has failed, for the order of dependencies that makes it least, and most.
struct FailureRange {
  Rational most, least;
  auto operator<=>(const FailureRange&) const = default;
};

/// How fast a component ages, and why.
struct Pace {
  enum class Cause : std::uint8_t { Active, Dormant, Restricted, Transient, Failed, Unused };
  Cause cause;
  Rational rate;
};

/// One step of a run.
struct Stroke {
  std::size_t played;  ///< How many failures of the history have been played, with this one.
  NodeId component;    ///< None if the system does not use it.
  NodeId dependency = kNoNode;
  bool misses = false;
  std::optional<Pace::Cause> hindrance{};  ///< Why a failure of the history passes this system by.
};

/// Plays histories on a whole system with the next-state generator alone, as a check on the searches that
/// find them. Components that are decided at time 0 fail if the history names them. A failure that cannot
/// happen at its moment passes the system by.
class TraceReplayer {
 public:
  TraceReplayer(const System& system, const Budget& budget);

  [[nodiscard]] bool decides_at_start(std::string_view component) const;
  [[nodiscard]] FailureRange outlook(const History& history);
  /// The paces that a component can have after the history, where the top has not failed.
  [[nodiscard]] std::vector<Pace> paces(const History& history, std::string_view component);
  /// One way for the history to go: towards the top's failure, or away from it.
  [[nodiscard]] std::vector<Stroke> run(const History& history, bool towards_failure);

 private:
  struct Position {
    State state;
    std::size_t played = 0;
  };

  void prepare(const History& history);
  using Options = std::vector<const Immediate*>;
  [[nodiscard]] Options find_options(const State& state);
  [[nodiscard]] Pace pace_of(const State& state, NodeId component);
  /// Plays on until the history is over, or until it branches; then returns the dependencies at hand.
  Options advance(Position& position, std::vector<Stroke>* strokes);
  [[nodiscard]] Position after(Position position, const Immediate& option, bool misses);
  [[nodiscard]] FailureRange weigh(Position position);
  [[nodiscard]] FailureRange weigh_option(const Position& position, const Immediate& option);

  const System& system_;
  const Budget& budget_;
  Transitions transitions_;
  bool can_recover_;
  std::unordered_map<std::string_view, NodeId> components_;
  std::vector<Immediate> standing_, immediates_;  // In every history, and in this one.
  std::vector<NodeId> sequence_;
  std::unordered_map<Signature, FailureRange, SignatureHash> known_;
  std::optional<NodeId> watched_;
  std::vector<Pace> paces_;
};

}  // namespace failtime::equiv

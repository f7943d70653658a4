#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "core/semantics/dependency_conflicts.h"
#include "core/semantics/step.h"

namespace failtime {

/// An index into `Transitions::paces`.
using PaceId = std::uint32_t;

/// What a component does while time passes.
struct Activity {
  bool is_wait;  ///< Its dormant law runs, and not its life.
  PaceId pace;   ///< How fast that runs.
  bool operator==(const Activity&) const = default;
};

/// A failure that takes no time: that of a dependent, or of a component that may be failed from the start.
struct Immediate {
  NodeId holder;  ///< The dependency, or the component itself. Its cell remembers a miss.
  NodeId victim;
  Rational probability;
  NodeId trigger = kNoNode;  ///< Of a dependency.

  [[nodiscard]] bool is_own() const { return holder == victim; }
};

/// Why a component cannot fail now. While it cannot, it does not age either.
enum class Hindrance : std::uint8_t { Restricted, Transient };

/// The next-state generator: all that can happen in a state of a system. Markov chains with and without
/// repair, simulation, cut sequences and equivalence take their steps from here.
class Transitions {
 public:
  /// The failure of one of the `single_points` is that of the whole, which may be more than this system.
  Transitions(const System& system, std::vector<NodeId> single_points);

  [[nodiscard]] const State& start() const { return stepper_.start(); }
  [[nodiscard]] const Parents& parents() const { return stepper_.parents(); }
  [[nodiscard]] bool is_over(const State& state) const {
    return std::ranges::any_of(single_points_, [&](NodeId id) { return state[id].failed == 1; });
  }

  // As time passes.

  /// Unless it is hindered. A failed component is repaired at the full pace, dormant or not.
  [[nodiscard]] Activity activity(const State& state, NodeId component) const {
    const Cell cell = state[component];
    return cell.dormant == 1 && cell.failed == 0 ? while_dormant_[component] : kActive;
  }
  [[nodiscard]] const std::vector<Rational>& paces() const { return paces_; }

  // Failures.

  [[nodiscard]] bool can_be_hindered(NodeId component) const { return can_be_hindered_[component]; }
  [[nodiscard]] std::optional<Hindrance> hindrance(const State& state, NodeId component) {
    return can_be_hindered(component) ? attempt(state, component, trial_) : std::nullopt;
  }
  /// Unless it is hindered, `next` is the state after its failure.
  [[nodiscard]] std::optional<Hindrance> attempt(const State& state, NodeId component, State& next);
  /// Of a component that is not hindered.
  void fail(State& state, NodeId component);

  // Within an instant.

  /// In the order of the nodes.
  [[nodiscard]] const std::vector<Immediate>& immediates() const { return immediates_; }
  /// Whether it is due and has not been drawn. Its victim may be hindered.
  [[nodiscard]] static bool is_pending(const State& state, const Immediate& immediate) {
    return (immediate.is_own() || state[immediate.trigger].failed == 1) &&
           state[immediate.victim].failed == 0 && state[immediate.holder].fail_safe == 0;
  }
  /// It was drawn, and did not strike. `holder` may also be a component whose life has ended without a
  /// failure.
  static void miss(State& state, NodeId holder) { state[holder].fail_safe = 1; }
  /// Whether the order of the two failures can make a difference.
  [[nodiscard]] bool conflict(NodeId a, NodeId b);
  /// Whether taking it first leaves every outcome open that any other order has. `pending` holds pointers.
  template <class Pending>
  [[nodiscard]] bool commutes(const Immediate& immediate, const Pending& pending) {
    return std::ranges::none_of(pending, [&](const Immediate* other) {
      return other->holder != immediate.holder && conflict(immediate.victim, other->victim);
    });
  }
  /// The candidates that are not hindered; or only the first of them that commutes with all that is pending.
  template <class Pending>
  [[nodiscard]] Pending choices(const State& state, Pending candidates, const Pending& pending) {
    std::erase_if(candidates,
                  [&](const Immediate* each) { return hindrance(state, each->victim).has_value(); });
    const auto first =
        std::ranges::find_if(candidates, [&](const Immediate* each) { return commutes(*each, pending); });
    return first == candidates.end() ? candidates : Pending{*first};
  }

  // Repair.

  /// They work again, all in one instant.
  void repair(State& state, std::span<const NodeId> components) { stepper_.repair(state, components); }
  /// A component with states of its own has entered one that is down, or one that is up.
  void set_down(State& state, NodeId component, bool is_down);
  /// It has reached the phase that its inspections notice.
  void raise_alarm(State& state, NodeId component) const;
  /// An inspection takes place. Returns the components that it attends to: none, unless it has noticed
  /// something.
  [[nodiscard]] std::vector<NodeId> inspect(State& state, NodeId inspection) const;

 private:
  static constexpr Activity kActive = {false, 0};

  const System& system_;
  Stepper stepper_;
  std::vector<NodeId> single_points_;
  std::vector<Immediate> immediates_;
  std::vector<Rational> paces_ = {1};
  NodeMap<Activity> while_dormant_;
  NodeMap<bool> can_be_hindered_;
  std::optional<DependencyConflicts> conflicts_;
  State trial_;
};

}  // namespace failtime

#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "base/budget.h"
#include "base/packed_set.h"
#include "eval/methods/automaton/component_group.h"

namespace failtime::eval {

/// The states in which a dynamic module can rest, and which failures lead from one to which others. It is
/// explored as far as it is asked.
class Automaton {
 public:
  using States = std::vector<std::uint32_t>;  ///< Sorted.

  Automaton(const DynamicModule& module, const Budget& budget);

  [[nodiscard]] const States& start() const { return start_; }
  /// The components that can fail by themselves.
  [[nodiscard]] const std::vector<NodeId>& components() const { return components_; }
  [[nodiscard]] bool fails_at_start(Unit unit) const { return is_coin_[unit]; }
  /// Empty if the component cannot fail there, or if that cannot matter.
  [[nodiscard]] const States& after(std::uint32_t state, Unit unit);
  [[nodiscard]] Pattern pattern(std::uint32_t state) const { return machine_->pattern(situations_[state]); }

 private:
  [[nodiscard]] std::uint32_t number_of(Situation situation);
  /// Lets the dependencies act, in every order and with every outcome.
  [[nodiscard]] States settle(State state);
  [[nodiscard]] bool is_forced(const UnitImmediate& coin) const {
    return !coin.is_own() || is_house_[coin.unit];
  }

  const Budget& budget_;
  std::vector<NodeId> components_;
  std::vector<bool> is_coin_, is_house_;
  std::unique_ptr<Machine> machine_;
  std::optional<PackedSet> numbers_;
  std::vector<Situation> situations_;
  std::unordered_map<std::uint64_t, States> steps_;
  States start_;
};

}  // namespace failtime::eval

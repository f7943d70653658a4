#pragma once

#include <functional>
#include <map>
#include <vector>

#include "base/budget.h"
#include "eval/methods/automaton/component_group.h"
#include "eval/methods/bdd/manager.h"

namespace failtime::equiv {

using eval::Machine;
using eval::Situation;
using eval::Unit;
using eval::UnitImmediate;

/// Gives each state of a machine a number that says all about its future and nothing else, so that
/// states are equivalent exactly if their numbers are equal, in one machine or in two.
class Behaviours {
 public:
  using Id = std::uint32_t;

  /// A share of a probability. It counts if all the named coins of the mask hit; a coin that must miss
  /// gives two terms, since 1 - x is a sum.
  struct Term {
    Id behaviour;
    std::uint64_t mask;
    Rational weight;
    auto operator<=>(const Term&) const = default;
  };
  /// Where an instant ends, for one way to order its steps.
  using Lottery = std::vector<Term>;
  /// The lotteries of all orders, sorted.
  using Outcomes = std::vector<Id>;

  struct Exit {
    Unit unit;
    Rational pace;
    Id outcomes;
    auto operator<=>(const Exit&) const = default;
  };
  /// A state in which time passes: what the rest of the system must do for the top to have failed, and
  /// what follows each failure that can happen and can matter.
  struct Behaviour {
    bdd::Function top;
    std::vector<Exit> exits;
    auto operator<=>(const Behaviour&) const = default;
  };

  /// `can_fail` has an entry for each unit. Past `most_states` an `EngineError` is thrown.
  Behaviours(std::vector<bool> can_fail, std::size_t most_states, const Budget& budget)
      : can_fail_(std::move(can_fail)), most_states_(most_states), budget_(budget) {}

  /// The outcomes of time 0.
  [[nodiscard]] Id of_start(Machine& machine, const std::function<bdd::Function(const eval::Pattern&)>& top);

  [[nodiscard]] const Behaviour& behaviour(Id id) const { return behaviours_[id]; }
  /// The units that are decided at time 0, by their bits in a mask.
  [[nodiscard]] const std::vector<Unit>& named_coins() const { return named_coins_; }
  /// The behaviours that some outcomes can lead to if just the named coins of the mask hit.
  [[nodiscard]] std::vector<Id> support(Id outcomes, std::uint64_t hits) const;

 private:
  template <class T>
  class Numbering {
   public:
    Id operator()(T value) {
      const auto [entry, is_new] = ids_.try_emplace(std::move(value), static_cast<Id>(values_.size()));
      if (is_new) values_.push_back(&entry->first);
      return entry->second;
    }
    const T& operator[](Id id) const { return *values_[id]; }

   private:
    std::map<T, Id> ids_;
    std::vector<const T*> values_;
  };
  class Visit;

  [[nodiscard]] Id surely(Id behaviour) { return outcomes_({lotteries_({{behaviour, 0, 1}})}); }
  [[nodiscard]] Id without_idle_exits(Behaviour behaviour);
  [[nodiscard]] Id mix(const UnitImmediate& coin, Id hit, Id miss);

  std::vector<bool> can_fail_;
  std::size_t most_states_, states_ = 0;
  const Budget& budget_;
  std::vector<Unit> named_coins_;
  Numbering<Lottery> lotteries_;
  Numbering<Outcomes> outcomes_;
  Numbering<Behaviour> behaviours_;
};

}  // namespace failtime::equiv

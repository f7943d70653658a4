#include "eval/simulation/longevity.h"

#include <algorithm>
#include <numeric>
#include <ranges>

#include "core/repair.h"
#include "core/reversible.h"
#include "eval/simulation/settling.h"

namespace failtime::eval::sim {
namespace {

class Longevity {
 public:
  Longevity(const System& system, Quantiles& quantiles)
      : system_(system),
        quantiles_(quantiles),
        lives_(system.size()),
        recurs_(system.size()),
        is_held_(system.size()) {}

  double run() && {
    // A further pass takes in what the last found about the inputs of restrictions.
    do {
      for (const NodeId id : system_.ids()) {
        const bool is_component = system_.kind(id) == Kind::Component;
        lives_[id] = is_component ? of_component(id) : of_gate(id);
        recurs_[id] = lives_[id] < HUGE_VAL &&
                      (is_component ? is_repaired(system_, id) : all_recur(system_.inputs(id)));
      }
    } while (hold_restricted());
    return lives_[system_.top()];
  }

 private:
  [[nodiscard]] bool all_recur(std::span<const NodeId> ids) const {
    return std::ranges::all_of(ids, [this](NodeId id) { return static_cast<bool>(recurs_[id]); });
  }

  [[nodiscard]] double of_component(NodeId id) const {
    const Lifetime& lifetime = system_.lifetime(id);
    const Quantile& quantile = quantiles_(without_repair(lifetime).life);
    const bool may_mend_for_good =
        is_repaired(system_, id) && (is_decided_at_start(lifetime) || has_passing_states(lifetime));
    if (is_held_[id] || lifetime.transient || lifetime.share != 1 || may_mend_for_good ||
        quantile(1 - 1e-15) == HUGE_VAL)
      return HUGE_VAL;
    return quantile(0.99);
  }

  [[nodiscard]] double of_gate(NodeId id) const {
    const Kind kind = system_.kind(id);
    const std::span<const NodeId> inputs = system_.inputs(id);
    std::vector<double> lives;
    lives.reserve(inputs.size());
    for (const NodeId input : inputs) lives.push_back(lives_[input]);
    std::ranges::sort(lives);
    if (is_static_gate(kind)) {
      const std::size_t needed = system_.threshold(id);
      if (needed > lives.size()) return HUGE_VAL;
      return needed == 0 ? 0 : lives[needed - 1];
    }
    // An input that failed out of turn gets another chance only if it is repaired.
    if (lives.empty() || kind == Kind::Por || kind == Kind::Mutex ||
        (kind == Kind::Pand && !all_recur(inputs.subspan(1))))
      return HUGE_VAL;
    return kind == Kind::Spare ? std::reduce(lives.begin(), lives.end()) : lives.back();
  }

  /// Whether that holds any that were not held before.
  bool hold_restricted() {
    bool has_changed = false;
    for (const NodeId id : system_.ids() | std::views::reverse) {
      const bool may_block = is_restriction(system_.kind(id)) && lives_[id] == HUGE_VAL;
      if (!is_held_[id] && !may_block) continue;
      for (const NodeId input : system_.inputs(id)) {
        has_changed = has_changed || !is_held_[input];
        is_held_[input] = true;
      }
    }
    return has_changed;
  }

  const System& system_;
  Quantiles& quantiles_;
  NodeMap<double> lives_;
  NodeMap<bool> recurs_, is_held_;
};

}  // namespace

double longest_life(const System& system, Quantiles& quantiles) { return Longevity(system, quantiles).run(); }

}  // namespace failtime::eval::sim

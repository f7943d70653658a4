#include "eval/simulation/longevity.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <ranges>

#include "core/system/repair.h"
#include "core/system/reversible.h"
#include "eval/simulation/warm_up.h"

namespace failtime::eval::sim {
namespace {

/// How long each element lasts if all its components are long-lived; infinite unless it is sure to fail.
class Longevity {
 public:
  Longevity(const System& system, Quantiles& quantiles)
      : system_(system),
        quantiles_(quantiles),
        lives_(system.size()),
        recurs_(system.size()),
        is_held_(system.size()) {}

  NodeMap<double> run() && {
    // A further pass takes in what the last found about the inputs of restrictions.
    do {
      for (const NodeId id : system_.ids()) {
        const bool is_component = system_.kind(id) == Kind::Component;
        lives_[id] = is_component ? of_component(id) : of_gate(id);
        recurs_[id] = lives_[id] < HUGE_VAL &&
                      (is_component ? is_repaired(system_, id) : all_recur(system_.inputs(id)));
      }
    } while (hold_restricted());
    return std::move(lives_);
  }

 private:
  [[nodiscard]] bool all_recur(std::span<const NodeId> ids) const {
    return std::ranges::all_of(ids, [this](NodeId id) { return static_cast<bool>(recurs_[id]); });
  }

  [[nodiscard]] double of_component(NodeId id) const {
    const Lifetime& lifetime = system_.lifetime(id);
    const Quantile& quantile = quantiles_(without_repair(lifetime).life);
    const bool may_recover_for_good =
        is_repaired(system_, id) && (is_decided_at_start(lifetime) || has_passing_states(lifetime));
    if (is_held_[id] || lifetime.transient || lifetime.share != 1 || may_recover_for_good ||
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
    if (lives.empty() || kind == Kind::Mutex ||
        (is_order_gate(kind) && (kind != Kind::Pand || !all_recur(inputs.subspan(1)))))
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

/// The far tail of the top's life, from those of the components. There a sum of lives is as likely to be long
/// as the longest of them, so spare gates and sequences count as `and` gates.
class Tail {
 public:
  Tail(const System& system, const NodeMap<double>& lives, double mean, Session& session)
      : system_(system),
        lives_(lives),
        mean_(mean),
        budget_(session.budget),
        is_private_(system.size()),
        tails_(system.size()) {
    const Parents parents(system);
    for (const NodeId id : system.ids()) {
      is_private_[id] =
          parents[id].size() == 1 && std::ranges::all_of(system.inputs(id), [this](NodeId input) {
            return static_cast<bool>(is_private_[input]);
          });
      if (system.kind(id) != Kind::Component || lives[id] == HUGE_VAL || laws_.contains(system[id].argument))
        continue;
      const Quantile& life = session.quantiles(without_repair(system.lifetime(id)).life);
      // Each of the lives that repair gives it before the top fails may be a long one.
      const double own_mean = is_repaired(system, id) ? life.mean_beyond(0) : 0;
      laws_[system[id].argument] = {&life, own_mean > 0 ? std::max(1.0, mean / own_mean) : 1, 0};
    }
  }

  /// What the longest lives, this share of all, add to the mean beyond what an exponential tail would.
  double excess(double share) {
    constexpr double kGrowth = 1.2;
    constexpr double kBulk = 0.01;
    double bulk_end = -std::log(kBulk) * mean_;
    double sum = 0;
    for (double time = mean_; std::isnormal(time);) {
      const double tail = at(time);
      if (tail == 0) break;
      if (tail > kBulk) bulk_end = std::max(bulk_end, time * kGrowth);
      sum += std::max(0.0, std::min(tail, share) - std::pow(kBulk, time / bulk_end)) * time * (kGrowth - 1);
      time *= kGrowth;
    }
    return sum;
  }

 private:
  struct Entry {
    const Quantile* life;
    double lives, tail;
  };

  double at(double time) {
    budget_.check();
    for (auto& [number, law] : laws_) law.tail = std::min(1.0, law.lives * law.life->survival(time));
    NodeMap<double> delays(system_.size());
    sweep(delays);
    if (!system_.has(Kind::Seq)) return tails_[system_.top()];
    for (const NodeId id : system_.ids() | std::views::reverse) {
      double delay = delays[id];
      for (const NodeId input : system_.inputs(id)) {
        delays[input] += delay;
        if (system_.kind(id) == Kind::Seq) delay += tails_[input];
      }
    }
    sweep(delays);
    return tails_[system_.top()];
  }

  /// `delays` has the chance that a sequence still holds a component back.
  void sweep(const NodeMap<double>& delays) {
    for (const NodeId id : system_.ids()) {
      if (lives_[id] == HUGE_VAL) {
        tails_[id] = 1;
      } else {
        tails_[id] = std::min(1.0, system_.kind(id) == Kind::Component
                                       ? laws_.at(system_[id].argument).tail + delays[id]
                                       : of_gate(id));
      }
    }
  }

  [[nodiscard]] double of_gate(NodeId id) const {
    const std::span<const NodeId> inputs = system_.inputs(id);
    const std::size_t needed = is_static_gate(system_.kind(id)) ? system_.threshold(id) : inputs.size();
    std::vector<double> tails;
    tails.reserve(inputs.size());
    double of_private = 1;
    double of_shared = 1;
    for (const NodeId input : inputs) {
      tails.push_back(tails_[input]);
      if (is_private_[input]) of_private *= tails_[input];
      if (!is_private_[input]) of_shared = std::min(of_shared, tails_[input]);
    }
    if (needed == 1) return of_private * of_shared;
    // One of any `needed` inputs must last. Of independent ones, so must all but `needed - 1`.
    std::ranges::sort(tails);
    const double any =
        std::accumulate(tails.begin(), tails.begin() + static_cast<std::ptrdiff_t>(needed), 0.0);
    if (!std::ranges::all_of(inputs, [this](NodeId input) { return static_cast<bool>(is_private_[input]); }))
      return any;
    const double expected = std::accumulate(tails.begin(), tails.end(), 0.0);
    double many = 1;
    for (std::size_t count = 1; count + needed <= inputs.size() + 1; ++count)
      many *= expected / static_cast<double>(count);
    return std::min(any, many);
  }

  const System& system_;
  const NodeMap<double>& lives_;
  double mean_;
  const Budget& budget_;
  NodeMap<bool> is_private_;
  NodeMap<double> tails_;
  std::map<std::uint32_t, Entry> laws_;
};

}  // namespace

ExtendedDouble upper_limit_of_mttf(const System& system, const Lifespan& sampled, Session& session) {
  const Interval& mean = sampled.mean;
  if (!mean.upper.is_finite()) return mean.upper;
  const NodeMap<double> lives = Longevity(system, session.quantiles).run();
  const double longest = lives[system.top()];
  if (longest == HUGE_VAL) return ExtendedDouble::infinity();
  const double missed = unseen(session.request.confidence) / static_cast<double>(sampled.samples);
  const ExtendedDouble upper = std::max(mean.upper, mean.value + longest * missed);
  if (std::ranges::none_of(system.ids(), [&](NodeId id) {
        return system.kind(id) == Kind::Component && !traits_of(system.lifetime(id).life).has_light_tail;
      }))
    return upper;
  const double typical = mean.value.is_zero() ? longest : static_cast<double>(mean.value);
  return upper + Tail(system, lives, typical, session).excess(missed);
}

double relative_error_of_mttf(const System& system, Lifespan sampled, Session& session) {
  if (const ExtendedDouble upper = upper_limit_of_mttf(system, sampled, session); upper.is_finite())
    sampled.mean.upper = upper;
  return sampled.mean.relative_error();
}

}  // namespace failtime::eval::sim

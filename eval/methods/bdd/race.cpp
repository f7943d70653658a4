#include "eval/methods/bdd/race.h"

#include <algorithm>
#include <array>
#include <atomic>

#include "base/diagnostics.h"
#include "base/limits.h"

namespace failtime::bdd {
namespace {

constexpr std::size_t kFirstSteps = 4000;
/// By how far they have got, the orders get the steps of a round divided by these.
constexpr std::array<std::size_t, kRules.size()> kHandicaps = {1, 1, 4, 4, 4};
/// Until then all orders get the same steps; the last rule joins only when the others have had ten times as
/// many.
constexpr std::size_t kEvenSteps = 25'000;
/// Below that, a thread costs more than it saves.
constexpr std::size_t kFewestThreadedSteps = 10'000;

/// What the gates cost in the best of orders.
std::size_t least_steps(const Circuit& circuit) {
  std::size_t steps = 0;
  for (const Circuit::Signal& signal : circuit.signals) {
    const std::size_t inputs = signal.inputs.size();
    if (signal.number <= inputs)
      steps += inputs * std::min<std::size_t>(signal.number, inputs - signal.number + 1);
  }
  return steps;
}

class Race {
 public:
  Race(const Circuit& circuit, const Circuit& guide, Allowance allowance, const Budget& budget)
      : circuit_(circuit),
        guide_(guide),
        budget_(budget),
        steps_(kFirstSteps + 2 * least_steps(circuit)),
        most_steps_(allowance.yields_to_time_limit && budget.seconds() ? SIZE_MAX : allowance.steps),
        deadline_(budget.deadline(0.6)) {}

  std::unique_ptr<Diagram> run() && {
    std::vector<Entrant> entrants(1);
    for (std::size_t joined = 1; !entrants.empty(); steps_ += steps_ / 2) {
      if (std::unique_ptr<Diagram> diagram = run_round(entrants)) return diagram;
      if (spent_ >= most_steps_ || budget_.elapsed() > deadline_) break;
      budget_.report("building a decision diagram");
      // Where the memory has run out, the order that is furthest behind gives up its share.
      const bool is_crowded = std::ranges::any_of(entrants, &Entrant::is_cramped);
      std::erase_if(entrants, [](const Entrant& entrant) { return !entrant.builder; });
      std::ranges::stable_sort(
          entrants, [](const Entrant& a, const Entrant& b) { return a.builder->is_ahead_of(*b.builder); });
      if (is_crowded && !entrants.empty()) entrants.pop_back();
      for (; joined < kRules.size() - (steps_ < 10 * kEvenSteps ? 1 : 0); ++joined)
        entrants.push_back({kRules.at(joined)});
    }
    return nullptr;
  }

 private:
  struct Entrant {
    Rule rule = kRules.front();
    std::unique_ptr<Builder> builder{};
    std::size_t allowed = 0;
    bool is_cramped = false;
  };

  bool advance(Entrant& entrant, const std::function<bool()>& is_beaten) const {
    entrant.is_cramped = false;
    try {
      if (!entrant.builder)
        entrant.builder = std::make_unique<Builder>(circuit_, find_order(guide_, entrant.rule), budget_);
      return entrant.builder->run(entrant.allowed,
                                  [&] { return is_beaten() || budget_.elapsed() > deadline_; });
    } catch (const EngineError&) {
      budget_.check_time();
      entrant.is_cramped = true;
      return false;
    }
  }

  std::unique_ptr<Diagram> run_round(std::vector<Entrant>& entrants) {
    for (std::size_t i = 0; i < entrants.size(); ++i) {
      const std::size_t share = std::clamp(kEvenSteps, steps_ / kHandicaps.at(i), steps_);
      const std::size_t more = std::min(share - std::min(share, entrants[i].allowed), most_steps_ - spent_);
      entrants[i].allowed += more;
      spent_ += more;
    }
    std::atomic<std::size_t> winner = entrants.size();
    const auto take_turn = [&](std::size_t i) {
      if (winner < i || !advance(entrants[i], [&] { return winner < i; })) return;
      for (std::size_t known = winner; i < known && !winner.compare_exchange_weak(known, i);) {
      }
    };
    if (steps_ >= kFewestThreadedSteps) for_each_index(entrants.size(), budget_, take_turn);
    for (std::size_t i = 0; steps_ < kFewestThreadedSteps && i < entrants.size(); ++i) take_turn(i);
    return winner < entrants.size() ? std::move(*entrants[winner].builder).take() : nullptr;
  }

  const Circuit& circuit_;
  const Circuit& guide_;
  const Budget& budget_;
  std::size_t steps_, most_steps_, spent_ = 0;
  double deadline_;
};

}  // namespace

std::unique_ptr<Diagram> build_exactly(const Circuit& circuit, Allowance allowance, const Budget& budget,
                                       const Circuit* guide) {
  if (circuit.has_wiring) allowance.steps = std::min(allowance.steps, kMostWiringSteps);
  return Race(circuit, guide ? *guide : circuit, allowance, budget).run();
}

}  // namespace failtime::bdd

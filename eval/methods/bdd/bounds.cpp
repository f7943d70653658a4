#include "eval/methods/bdd/bounds.h"

#include <algorithm>
#include <cmath>

#include "base/diagnostics.h"
#include "eval/methods/bdd/pruning.h"

namespace failtime::bdd {
namespace {

/// Bounds in one order of the variables, which each round narrows.
class Enclosure {
 public:
  Enclosure(const Circuit& circuit, Rule rule, std::span<const double> probabilities, const Budget& budget)
      : circuit_(circuit),
        budget_(budget),
        order_(find_order(circuit, rule)),
        diagram_(std::make_unique<Diagram>(circuit, order_, budget)) {
    diagram_->upper = Function::True;
    for (const std::uint32_t variable : diagram_->variable_at) chances_.push_back(probabilities[variable]);
  }

  /// What is still open is rare, so pruning by the true probabilities would cut just that. Each round
  /// prunes by those that the variables have where the bounds still differ.
  void narrow(std::size_t most_nodes) {
    constexpr std::size_t kKeptShare = 30;
    Manager& manager = diagram_->manager;
    std::vector<double> focus = chances_given(manager, unknown(), chances_);
    for (std::size_t level = 0; level < focus.size(); ++level)
      focus[level] = std::lerp(focus[level], chances_[level], 0.02);
    Builder builder(circuit_, order_, budget_);
    builder.run_pruned(most_nodes, focus);
    const Diagram& fresh = builder.diagram();
    const auto widened = [&](Function known, Function more) {
      const Function both = manager.either(known, manager.copy(fresh.manager, more));
      return pruned(manager, both, kKeptShare * most_nodes, chances_);
    };
    std::array ends = {widened(diagram_->lower, fresh.lower),
                       negation(widened(negation(diagram_->upper), negation(fresh.upper)))};
    steps_ += fresh.manager.steps();
    const auto probability = [&](Function f) { return probability_of(manager, f, chances_); };
    const double gap = probability(manager.both(ends[1], negation(ends[0]))) /
                       (std::min(probability(ends[1]), probability(negation(ends[0]))) + 1e-300);
    if (gap > gap_) ends = {diagram_->lower, diagram_->upper};
    gap_ = std::min(gap, gap_);
    manager.keep_only(ends);
    diagram_->lower = ends[0];
    diagram_->upper = ends[1];
  }

  /// Relative to the rarer outcome.
  [[nodiscard]] double gap() const { return gap_; }
  [[nodiscard]] std::size_t steps() const { return steps_ + diagram_->manager.steps(); }
  [[nodiscard]] std::unique_ptr<Diagram> take() && { return std::move(diagram_); }

 private:
  [[nodiscard]] Function unknown() {
    return diagram_->manager.both(diagram_->upper, negation(diagram_->lower));
  }

  const Circuit& circuit_;
  const Budget& budget_;
  Order order_;
  std::unique_ptr<Diagram> diagram_;
  std::vector<double> chances_;
  double gap_ = HUGE_VAL;
  std::size_t steps_ = 0;
};

}  // namespace

std::unique_ptr<Diagram> build_bounds(const Circuit& circuit, std::span<const double> probabilities,
                                      std::size_t most_steps, const Budget& budget) {
  constexpr std::size_t kCostOfGrowth = 4;
  constexpr std::size_t kCostOfPruning = 4;
  constexpr double kCloseEnough = 2e-3;
  const double deadline = budget.deadline(0.7);
  std::size_t most_nodes = std::clamp<std::size_t>(most_steps / 100, 2, 100);
  std::vector<Enclosure> trials;
  trials.reserve(kRules.size());
  for (const Rule rule : kRules) trials.emplace_back(circuit, rule, probabilities, budget);
  for_each_index(trials.size(), budget, [&](std::size_t i) {
    trials[i].narrow(most_nodes);
    trials[i].narrow(most_nodes);
  });
  Enclosure& best = *std::ranges::min_element(trials, {}, &Enclosure::gap);
  for (double seconds = 0; best.gap() > kCloseEnough;) {
    const double started = budget.elapsed();
    if (budget.seconds() ? started + kCostOfGrowth * seconds > deadline
                         : kCostOfPruning * best.steps() > most_steps)
      break;
    budget.report("narrowing the bounds");
    try {
      best.narrow(most_nodes += most_nodes / 2);
    } catch (const EngineError&) {
      budget.check_time();
      break;
    }
    seconds = budget.elapsed() - started;
  }
  return std::move(best).take();
}

}  // namespace failtime::bdd

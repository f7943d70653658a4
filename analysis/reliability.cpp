#include "analysis/reliability.h"

#include <algorithm>

#include "analysis/availability.h"
#include "core/system/repair.h"
#include "eval/compile/collapse.h"
#include "eval/compile/constants.h"
#include "eval/plan/explain.h"
#include "eval/plan/precision.h"
#include "eval/plan/time_grid.h"

namespace failtime::eval {
namespace {

/// A plan with a refiner for each end that it has.
class Solution {
 public:
  Solution(const System& system, const PlanOptions& options, std::optional<int> digits, const Budget& budget)
      : plan(make_plan(system, options, budget)),
        open(openness_of(plan, plan.top)),
        worst(plan, End::Worst, digits, budget) {
    if (open.any()) best.emplace(plan, End::Best, digits, budget);
  }

  [[nodiscard]] RangeKind spread() const {
    return open.partial ? RangeKind::Bounds : (open.any() ? RangeKind::Order : RangeKind::None);
  }

  Ends<Value> mean_times() {
    const Value shortest = worst.mean_time();
    return {shortest, best ? best->mean_time() : shortest};
  }

  Plan plan;
  Openness open;
  PrecisionControl worst;
  std::optional<PrecisionControl> best;
};

bool differ(const Value& a, const Value& b, std::optional<int> digits) {
  if (!a.wide().is_finite() || !b.wide().is_finite()) return a.wide() != b.wide();
  return digits > ExtendedDouble::kDigits - 4 ? a.text(*digits) != b.text(*digits)
                                              : abs(a.wide() - b.wide()) > a.wide() * 1e-11;
}

/// Repair is collapsed before a plan is made, and what a flag switches off should not join a chain.
System without_flags(const System& system, const PlanOptions& options) {
  return fold_constants(
      system, options.reductions.simplify && has_repair(system) ? Constants::Certainties : Constants::None);
}

double horizon_of(const Request& request) {
  if (request.mttf || request.times.empty()) return std::numeric_limits<double>::infinity();
  double horizon = 0;
  for (const Time& time : request.times)
    horizon = std::max(horizon, time ? static_cast<double>(*time) : HUGE_VAL);
  return horizon;
}

class Analysis {
 public:
  Analysis(const System& system, const Request& request, const Budget& budget)
      : system_(system), request_(request), budget_(budget), options_(request.planning), known_(system) {
    for (const Time& time : request.times) known_.check(time);
    if (request.mttf) known_.check_mean();
    options_.horizon = horizon_of(request);
  }

  Evaluation run() && {
    Solution solution(system_, options_, request_.digits, budget_);
    if (request_.explain) solution.worst.quick().start_timing();
    result_.method = name_methods(solution.plan);
    const bool by_default = request_.times.empty() && !request_.mttf;
    add_points(solution, by_default ? default_times(solution) : request_.times);
    if (by_default && known_.end())
      result_.notes.emplace_back("the MTTF is unknown, because a table ends before failure is certain");
    if (request_.mttf || (by_default && !result_.timeless && !known_.end())) add_mttf(solution);
    if (uses_integration(solution.plan)) {
      result_.integration_error =
          std::max(solution.worst.error(), solution.best ? solution.best->error() : 0);
    }
    if (request_.explain) {
      const std::vector<PartReport> parts = explain(solution.plan, solution.worst.quick().seconds());
      result_.parts.insert(result_.parts.begin(), parts.begin(), parts.end());
    }
    return std::move(result_);
  }

 private:
  std::vector<Time> default_times(Solution& solution) {
    const auto lifespan = known_.lifespan(solution.worst.quick());
    if (lifespan) return round_times(*lifespan, known_.end());
    result_.timeless = solution.worst.quick().typical().is_zero() && !solution.open.partial;
    return result_.timeless ? std::vector<Time>{Rational(0)} : std::vector<Time>{Rational(0), known_.end()};
  }

  void add_points(Solution& solution, const std::vector<Time>& times) {
    const std::vector<ProbabilityResult> worst = solution.worst.at(times, options_.reductions.vector);
    const std::vector<ProbabilityResult> best = solution.best
                                                    ? solution.best->at(times, options_.reductions.vector)
                                                    : std::vector<ProbabilityResult>();
    result_.points.reserve(times.size());
    for (std::size_t i = 0; i < times.size(); ++i) {
      result_.points.push_back({times[i], {worst[i], solution.best ? best[i] : worst[i]}});
      if (solution.best &&
          (solution.open.partial || differ(worst[i].unreliability, best[i].unreliability, request_.digits) ||
           differ(worst[i].reliability, best[i].reliability, request_.digits))) {
        result_.points_spread = solution.spread();
      }
    }
  }

  /// The worst order for one time need not be the worst for another, so the integral of the worst
  /// curve only bounds the MTTF. The exact value needs the whole system as one chain.
  void add_mttf(Solution& solution) {
    result_.mttf = solution.mean_times();
    if (!solution.open.partial && !differ(result_.mttf->worst, result_.mttf->best, request_.digits)) return;
    result_.mttf_spread = solution.spread();
    const bool is_one_chain =
        std::holds_alternative<MarkovAutomaton>(solution.plan.parts[solution.plan.top].body);
    if (!solution.open.choices || solution.open.partial || is_one_chain) return;
    if (const std::optional<Plan> whole = plan_as_one_chain(system_, options_, budget_)) {
      result_.mttf = {PrecisionControl(*whole, End::Worst, request_.digits, budget_).mean_time(),
                      PrecisionControl(*whole, End::Best, request_.digits, budget_).mean_time()};
      if (!differ(result_.mttf->worst, result_.mttf->best, request_.digits))
        result_.mttf_spread = RangeKind::None;
      if (!request_.explain) return;
      result_.parts = explain(*whole, std::vector<double>(whole->parts.size()));
      result_.parts.front().example = "the whole system, for the MTTF";
    } else {
      result_.mttf_spread = RangeKind::Bounds;
      result_.notes.emplace_back(
          "the order of dependencies matters, and the system is not one Markov chain of a size that can "
          "be solved, so the MTTF of every order is only bounded");
    }
  }

  const System& system_;
  const Request& request_;
  const Budget& budget_;
  PlanOptions options_;
  KnownTime known_;
  Evaluation result_;
};

}  // namespace

Evaluation evaluate_collapsed(const System& system, const Request& request, const Budget& budget) {
  return Analysis(system, request, budget).run();
}

Evaluation evaluate(const System& original, const Request& request, const Budget& budget) {
  if (!has_repair(original))
    return (request.availability ? evaluate_availability : evaluate_collapsed)(original, request, budget);
  const System system = without_flags(original, request.planning);
  if (request.availability) return evaluate_availability(system, request, budget);
  return evaluate_collapsed(
      until_first_failure(system, {.for_all_time = request.mttf || request.times.empty()}, budget), request,
      budget);
}

class Curve::Parts {
 public:
  Parts(System collapsed, const PlanOptions& options, const Budget& budget)
      : system(std::move(collapsed)), known(system), solution(system, options, std::nullopt, budget) {}

  System system;
  KnownTime known;
  Solution solution;
};

Curve::Curve(const System& system, Question question, const PlanOptions& options, const Budget& budget)
    : parts_(std::make_unique<Parts>(question == Question::State || !has_repair(system)
                                         ? at_each_moment(without_flags(system, options), {}, budget)
                                         : until_first_failure(without_flags(system, options), {}, budget),
                                     options, budget)) {}

Curve::~Curve() = default;

std::optional<std::pair<double, double>> Curve::lifespan() {
  return parts_->known.lifespan(parts_->solution.worst.quick());
}

const Time& Curve::known_until() const { return parts_->known.end(); }

void Curve::check_known_at(const Time& time) const { parts_->known.check(time); }

RangeKind Curve::spread() const { return parts_->solution.spread(); }

std::vector<Probability<ExtendedDouble>> Curve::at(std::span<const double> times, End end) {
  Solution& solution = parts_->solution;
  Evaluator<ExtendedDouble>& evaluator =
      (end == End::Best && solution.best ? *solution.best : solution.worst).quick();
  const auto sure = [&](const ExtendedDouble& value) {
    return value > evaluator.absolute_error() * 1000 ? std::min(value, ExtendedDouble(1)) : 0;
  };
  const std::vector<ExtendedDouble> all(times.begin(), times.end());
  std::vector<Probability<ExtendedDouble>> chances;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (i % kLanes == 0) evaluator.foresee(std::span(all).subspan(i, std::min(kLanes, all.size() - i)));
    const Probability<ExtendedDouble> chance = evaluator.at(all[i]);
    chances.push_back({sure(chance.failed), sure(chance.working)});
  }
  return chances;
}

}  // namespace failtime::eval

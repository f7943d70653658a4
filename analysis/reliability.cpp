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

/// A plan at work, at each end that it has.
class Solution {
 public:
  Solution(const Plan& plan, std::optional<int> digits, const Budget& budget,
           const Binding* binding = nullptr)
      : open(openness_of(plan, plan.top)), worst(plan, End::Worst, digits, budget, binding) {
    if (open.any()) best.emplace(plan, End::Best, digits, budget, binding);
  }

  void bind(const Binding& binding) {
    worst.bind(binding);
    if (best) best->bind(binding);
  }

  [[nodiscard]] RangeKind spread() const {
    return open.partial ? RangeKind::Bounds : (open.any() ? RangeKind::Order : RangeKind::None);
  }

  Ends<Value> mean_times() {
    const Value shortest = worst.mean_time();
    return {shortest, best ? best->mean_time() : shortest};
  }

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

/// What is known of a request before any number is bound.
struct Problem {
  Problem(const System& system, Request asked, const Budget& budget)
      : request(std::move(asked)), known(system) {
    for (const Time& time : request.times) known.check(time);
    if (request.mttf) known.check_mean();
    request.planning.horizon = horizon_of(request);
    plan = make_plan(system, request.planning, budget);
    method = name_methods(plan);
    integrates = uses_integration(plan);
    const Openness open = openness_of(plan, plan.top);
    if ((request.mttf || request.times.empty()) && open.choices && !open.partial &&
        !std::holds_alternative<MarkovAutomaton>(plan.parts[plan.top].body))
      for_one_chain = system;
  }

  Request request;
  KnownTime known;
  Plan plan;
  std::string method;
  bool integrates;
  std::optional<System> for_one_chain;  ///< If the MTTF may need the whole system as one chain.
};

class Analysis {
 public:
  Analysis(const Problem& problem, const Binding& first, const Budget& budget)
      : problem_(problem),
        request_(problem.request),
        budget_(budget),
        solution_(problem.plan, request_.digits, budget, &first) {
    if (request_.explain) solution_.worst.quick().start_timing();
  }

  std::vector<Evaluation> run(std::span<const Binding> bindings) && {
    // With few times, several cases share the lanes of a large diagram.
    const std::size_t together =
        std::max<std::size_t>(1, kLanes / std::max<std::size_t>(1, request_.times.size()));
    std::vector<Evaluation> results;
    results.reserve(bindings.size());
    for (std::size_t i = 0; i < bindings.size(); ++i) {
      budget_.check_time();
      if (together > 1 && i % together == 0 && i + 1 < bindings.size() && request_.planning.reductions.vector)
        foresee(bindings.subspan(i, std::min(together, bindings.size() - i)));
      results.push_back(solve(bindings[i]));
    }
    return results;
  }

 private:
  void foresee(std::span<const Binding> bindings) {
    std::vector<Evaluator<ExtendedDouble>::Lane> lanes;
    for (const Binding& binding : bindings) {
      for (const Time& time : request_.times)
        lanes.push_back({time ? static_cast<ExtendedDouble>(*time) : ExtendedDouble::infinity(), &binding});
    }
    solution_.worst.quick().foresee(lanes);
    if (solution_.best) solution_.best->quick().foresee(lanes);
  }

  Evaluation solve(const Binding& binding) {
    solution_.bind(binding);
    const Time& end = problem_.known.end();
    Evaluation result;
    result.method = problem_.method;
    const bool by_default = request_.times.empty() && !request_.mttf;
    add_points(by_default ? default_times(result) : request_.times, result);
    if (by_default && end)
      result.notes.emplace_back("the MTTF is unknown, because a table ends before failure is certain");
    if (request_.mttf || (by_default && !result.timeless && !end)) add_mttf(binding, result);
    if (problem_.integrates)
      result.integration_error =
          std::max(solution_.worst.error(), solution_.best ? solution_.best->error() : 0);
    if (request_.explain) {
      const std::vector<PartReport> parts = explain(problem_.plan, solution_.worst.quick().seconds());
      result.parts.insert(result.parts.begin(), parts.begin(), parts.end());
      result.declined = problem_.plan.declined;
    }
    return result;
  }

  std::vector<Time> default_times(Evaluation& result) {
    const KnownTime& known = problem_.known;
    const auto lifespan = known.lifespan(solution_.worst.quick());
    if (lifespan) return round_times(*lifespan, known.end());
    result.timeless = solution_.worst.quick().typical().is_zero() && !solution_.open.partial;
    return result.timeless ? std::vector<Time>{Rational(0)} : std::vector<Time>{Rational(0), known.end()};
  }

  void add_points(const std::vector<Time>& times, Evaluation& result) {
    const bool in_lanes = request_.planning.reductions.vector;
    const std::vector<ProbabilityResult> worst = solution_.worst.at(times, in_lanes);
    const std::vector<ProbabilityResult> best =
        solution_.best ? solution_.best->at(times, in_lanes) : std::vector<ProbabilityResult>();
    result.points.reserve(times.size());
    for (std::size_t i = 0; i < times.size(); ++i) {
      result.points.push_back({times[i], {worst[i], solution_.best ? best[i] : worst[i]}});
      if (solution_.best &&
          (solution_.open.partial || differ(worst[i].unreliability, best[i].unreliability, request_.digits) ||
           differ(worst[i].reliability, best[i].reliability, request_.digits))) {
        result.points_spread = solution_.spread();
      }
    }
  }

  /// The worst order for one time need not be the worst for another, so the integral of the worst
  /// curve only bounds the MTTF. The exact value needs the whole system as one chain.
  void add_mttf(const Binding& binding, Evaluation& result) {
    result.mttf = solution_.mean_times();
    if (!solution_.open.partial && !differ(result.mttf->worst, result.mttf->best, request_.digits)) return;
    result.mttf_spread = solution_.spread();
    if (!problem_.for_one_chain) return;
    System system = *problem_.for_one_chain;
    if (!binding.is_empty()) system.rebuild_tables(binding);
    if (const std::optional<Plan> whole = plan_as_one_chain(system, request_.planning, budget_)) {
      result.mttf = {PrecisionControl(*whole, End::Worst, request_.digits, budget_).mean_time(),
                     PrecisionControl(*whole, End::Best, request_.digits, budget_).mean_time()};
      if (!differ(result.mttf->worst, result.mttf->best, request_.digits))
        result.mttf_spread = RangeKind::None;
      if (!request_.explain) return;
      result.parts = explain(*whole, std::vector<double>(whole->parts.size()));
      result.parts.front().example = "the whole system, for the MTTF";
    } else {
      result.mttf_spread = RangeKind::Bounds;
      result.notes.emplace_back(
          "the order of dependencies matters, and the system is not one Markov chain of a size that can "
          "be solved, so the MTTF of every order is only bounded");
    }
  }

  const Problem& problem_;
  const Request& request_;
  const Budget& budget_;
  Solution solution_;
};

}  // namespace

CompiledRequest compile_collapsed(const System& system, const Request& request, const Budget& budget) {
  return [problem = std::make_shared<const Problem>(system, request, budget)](
             std::span<const Binding> bindings, const Budget& limits) {
    return Analysis(*problem, bindings.front(), limits).run(bindings);
  };
}

CompiledRequest compile(const System& system, const Request& request, const Budget& budget) {
  if (!has_repair(system))
    return (request.availability ? compile_availability : compile_collapsed)(system, request, budget);
  const System folded = without_flags(system, request.planning);
  if (request.availability) return compile_availability(folded, request, budget);
  return compile_collapsed(
      until_first_failure(folded, {.for_all_time = request.mttf || request.times.empty()}, budget), request,
      budget);
}

class Curve::Parts {
 public:
  Parts(const System& collapsed, const PlanOptions& options, const Budget& budget)
      : known(collapsed), plan(make_plan(collapsed, options, budget)), solution(plan, std::nullopt, budget) {}

  KnownTime known;
  Plan plan;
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
  std::vector<Evaluator<ExtendedDouble>::Lane> all;
  all.reserve(times.size());
  for (const double time : times) all.push_back({time});
  std::vector<Probability<ExtendedDouble>> chances;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (i % kLanes == 0) evaluator.foresee(std::span(all).subspan(i, std::min(kLanes, all.size() - i)));
    const Probability<ExtendedDouble> chance = evaluator.at(all[i].time);
    chances.push_back({sure(chance.failed), sure(chance.working)});
  }
  return chances;
}

}  // namespace failtime::eval

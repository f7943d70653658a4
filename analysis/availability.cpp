#include "analysis/availability.h"

#include <fmt/format.h>

#include "base/limits.h"
#include "core/system/repair.h"
#include "eval/compile/collapse.h"
#include "eval/compile/simplify.h"
#include "eval/plan/explain.h"
#include "eval/plan/frequency.h"
#include "eval/plan/precision.h"
#include "eval/plan/time_grid.h"

namespace failtime::eval {
namespace {

EngineError not_exact() {
  return limit_reached(
      "the availability is known only within a range, because a part is too large or the order of "
      "dependencies matters",
      "without repair, 'eval --time' gives both ends");
}

std::optional<Value> ratio(const Value& above, const Value& below) {
  if (above.ceiling() || below.ceiling()) return std::nullopt;
  if (!below.wide().is_zero()) return above.precise() / below.precise();
  return above.wide().is_zero() ? std::nullopt : std::optional<Value>(ExtendedDouble::infinity());
}

void add_long_run(const System& original, const Request& request, Evaluation& result, const Budget& budget) {
  const System system = at_each_moment(original, {.for_all_time = true, .for_long_run_only = true}, budget);
  KnownTime(system).check(std::nullopt);
  const Plan plan = make_plan(system, request.planning, budget);
  const auto solve = [&](End end) {
    return PrecisionControl(plan, end, request.digits, budget).at(std::array{Time()}).front();
  };
  const ProbabilityResult odds = solve(End::Worst);
  if (openness_of(plan, plan.top).any()) {
    const ProbabilityResult best = solve(End::Best);
    const auto differ = [](const Value& a, const Value& b) {
      return abs(a.wide() - b.wide()) > a.wide() * 1e-11;
    };
    if (differ(odds.unreliability, best.unreliability) || differ(odds.reliability, best.reliability))
      throw not_exact();
  }
  const Value frequency = has_repair(system) ? find_frequency(plan, request.digits, budget) : Value();
  result.uptime = {odds, frequency, ratio(frequency, odds.reliability), ratio(odds.reliability, frequency),
                   ratio(odds.unreliability, frequency)};
  if (result.method.empty()) result.method = name_methods(plan);
  if (request.explain && result.parts.empty())
    result.parts = explain(plan, std::vector<double>(plan.parts.size()));
}

/// What was not asked for by name may be left out, with the reason.
template <class Work>
bool attempt(std::string_view what, Evaluation& result, const Budget& budget, Work work) {
  try {
    work();
    return true;
  } catch (const EngineError& refusal) {
    refusal.rethrow_if_interrupted();
    result.notes.push_back(fmt::format("{} is left out: {}", what, refusal.what()));
    return false;
  }
}

void add_first_failure(const System& system, Request request, Evaluation& result, const Budget& budget) {
  request.explain = false;
  const Collapsing how = {.for_all_time = request.mttf,
                          .most_cells = request.mttf ? kMostRepairCells : kFewRepairCells};
  const Evaluation first = evaluate_collapsed(until_first_failure(system, how, budget), request, budget);
  for (std::size_t i = 0; i < first.points.size(); ++i) result.points[i].odds = first.points[i].odds;
  result.points_spread = first.points_spread;
  result.mttf = first.mttf;
  result.mttf_spread = first.mttf_spread;
  result.notes.insert(result.notes.end(), first.notes.begin(), first.notes.end());
  if (first.integration_error)
    result.integration_error = std::max(*first.integration_error, result.integration_error.value_or(0));
  if (first.method != result.method) result.method += "; for the first failure, " + first.method;
}

}  // namespace

Evaluation evaluate_state(const System& system, std::span<const Time> times, const Request& request,
                          const Budget& budget) {
  const auto ends = std::ranges::count(times, Time());
  const Collapsing how = {.for_all_time = ends > 0, .for_long_run_only = ends == std::ssize(times)};
  Evaluation result = evaluate_collapsed(
      at_each_moment(system, how, budget),
      {{times.begin(), times.end()}, false, request.digits, request.explain, request.planning}, budget);
  if (result.points_spread != RangeKind::None) throw not_exact();
  for (Point& point : result.points) point.availability = point.odds.worst;
  return result;
}

Evaluation evaluate_availability(const System& system, const Request& request, const Budget& budget) {
  Evaluation result;
  const auto long_run = [&] { add_long_run(system, request, result, budget); };
  const auto first_failure = [&] { add_first_failure(system, request, result, budget); };
  if (request.times.empty()) {
    long_run();
  } else {
    result = evaluate_state(system, request.times, request, budget);
    (void)attempt("the long run", result, budget, long_run);
  }
  if (request.mttf) {
    first_failure();
  } else if (!request.times.empty() && has_repair(system)) {
    result.has_first_failure = attempt("the reliability", result, budget, first_failure);
  }
  return result;
}

System with_own_availabilities(const System& original, const Time& time, const Budget& budget) {
  const System system = prune(original);
  if (const NodeId id = find_repaired_dynamics(system); id != kNoNode) {
    throw unsupported(
        fmt::format("under repair {} ties components together, so they have no probabilities of their own",
                    system.mention(id)),
        "'cutsets' without --time, --limit and --cutoff still lists the sets", system.place(id));
  }
  return at_each_moment(system, {.for_long_run_only = !time}, budget);
}

}  // namespace failtime::eval

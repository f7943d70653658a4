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

/// Adds some measures to an evaluation.
using Addition = std::function<void(const Binding&, Evaluation&, const Budget&)>;

void add_long_run(const Plan& plan, bool is_repaired, const Request& request, const Binding& binding,
                  Evaluation& result, const Budget& budget) {
  const auto solve = [&](End end) {
    return PrecisionControl(plan, end, request.digits, budget, &binding).at(std::array{Time()}).front();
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
  const Value frequency = is_repaired ? find_frequency(plan, binding, request.digits, budget) : Value();
  result.uptime = {odds, frequency, ratio(frequency, odds.reliability), ratio(odds.reliability, frequency),
                   ratio(odds.unreliability, frequency)};
  if (result.method.empty()) result.method = name_methods(plan);
  if (!request.explain || !result.parts.empty()) return;
  result.parts = explain(plan, std::vector<double>(plan.parts.size()));
  result.declined = plan.declined;
}

Addition compile_long_run(const System& original, const Request& request, const Budget& budget) {
  const System system = at_each_moment(original, {.for_all_time = true, .for_long_run_only = true}, budget);
  KnownTime(system).check(std::nullopt);
  return std::bind_front(add_long_run, make_plan(system, request.planning, budget), has_repair(system),
                         request);
}

void add_first_failure(const CompiledRequest& compiled, const Binding& binding, Evaluation& result,
                       const Budget& budget) {
  const Evaluation first = evaluate(compiled, budget, binding);
  for (std::size_t i = 0; i < first.points.size(); ++i) result.points[i].odds = first.points[i].odds;
  result.has_first_failure = true;
  result.points_spread = first.points_spread;
  result.mttf = first.mttf;
  result.mttf_spread = first.mttf_spread;
  result.notes.insert(result.notes.end(), first.notes.begin(), first.notes.end());
  if (first.integration_error)
    result.integration_error = std::max(*first.integration_error, result.integration_error.value_or(0));
  if (first.method != result.method) result.method += "; for the first failure, " + first.method;
}

Addition compile_first_failure(const System& system, Request request, const Budget& budget) {
  request.explain = false;
  const Collapsing how = {.for_all_time = request.mttf,
                          .most_cells = request.mttf ? kMostRepairCells : kFewRepairCells};
  return std::bind_front(add_first_failure,
                         compile_collapsed(until_first_failure(system, how, budget), request, budget));
}

/// What was not asked for by name may be left out, with the reason.
Addition if_possible(std::string_view what, const std::function<Addition()>& make) {
  const auto reason = [what](const EngineError& refusal) {
    refusal.rethrow_if_interrupted();
    return fmt::format("{} is left out: {}", what, refusal.what());
  };
  try {
    return [reason, add = make()](const Binding& binding, Evaluation& result, const Budget& budget) {
      try {
        add(binding, result, budget);
      } catch (const EngineError& refusal) {
        result.notes.push_back(reason(refusal));
      }
    };
  } catch (const EngineError& refusal) {
    return [note = reason(refusal)](const Binding&, Evaluation& result, const Budget&) {
      result.notes.push_back(note);
    };
  }
}

CompiledRequest compile_state(const System& system, std::span<const Time> times, const Request& request,
                              const Budget& budget) {
  const auto ends = std::ranges::count(times, Time());
  const Collapsing how = {.for_all_time = ends > 0, .for_long_run_only = ends == std::ssize(times)};
  const Request at_times = {
      {times.begin(), times.end()}, false, request.digits, request.explain, request.planning};
  return [compiled = compile_collapsed(at_each_moment(system, how, budget), at_times, budget)](
             std::span<const Binding> bindings, const Budget& limits) {
    std::vector<Evaluation> results = compiled(bindings, limits);
    for (Evaluation& result : results) {
      if (result.points_spread != RangeKind::None) throw not_exact();
      for (Point& point : result.points) point.availability = point.odds.worst;
    }
    return results;
  };
}

}  // namespace

Evaluation evaluate_state(const System& system, std::span<const Time> times, const Request& request,
                          const Budget& budget) {
  return evaluate(compile_state(system, times, request, budget), budget);
}

CompiledRequest compile_availability(const System& system, const Request& request, const Budget& budget) {
  const bool has_times = !request.times.empty();
  const bool is_repaired = has_repair(system);
  const auto long_run = [&] { return compile_long_run(system, request, budget); };
  const auto first_failure = [&] { return compile_first_failure(system, request, budget); };
  const CompiledRequest state = has_times ? compile_state(system, request.times, request, budget) : nullptr;
  std::vector<Addition> additions = {has_times ? if_possible("the long run", long_run) : long_run()};
  if (request.mttf) {
    additions.push_back(first_failure());
  } else if (has_times && is_repaired) {
    additions.push_back(if_possible("the reliability", first_failure));
  }
  return [=](std::span<const Binding> bindings, const Budget& limits) {
    std::vector<Evaluation> results =
        has_times ? state(bindings, limits) : std::vector<Evaluation>(bindings.size());
    for (std::size_t i = 0; i < results.size(); ++i) {
      results[i].has_first_failure = !has_times || !is_repaired;
      for (const Addition& add : additions) add(bindings[i], results[i], limits);
    }
    return results;
  };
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

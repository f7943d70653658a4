#include "core/system/unavailability.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/system/arithmetic.h"

namespace failtime {
namespace {

/// The chances of being up, failed unnoticed, and under repair.
using Condition = std::array<BigFloat, 3>;
/// For each of those, where it leads.
using Passage = std::array<Condition, 3>;

BigFloat lasts(const Rational& rate, const Rational& time) {
  return exp(-static_cast<BigFloat>(rate * time));
}
BigFloat ends(const Rational& rate, const Rational& time) {
  return -expm1(-static_cast<BigFloat>(rate * time));
}

Condition after(const Condition& before, const Passage& passage) {
  Condition result;
  for (std::size_t from = 0; from < 3; ++from) {
    for (std::size_t to = 0; to < 3; ++to) result[to] += before[from] * passage[from][to];
  }
  return result;
}

Passage chained(const Passage& first, const Passage& second) {
  return {after(first[0], second), after(first[1], second), after(first[2], second)};
}

/// A component whose failures are found only by tests at fixed times.
struct TestedComponent {
  Rational rate, rate_in_test, repair_rate, period, first_test;
  Rational fails_by_test = 0, duration = 0, serves_in_test = 1, detection = 1, bad_restart = 0;

  [[nodiscard]] Condition from_repair(const Rational& time) const {
    const BigFloat repaired_and_up = repair_rate == rate
                                         ? static_cast<BigFloat>(rate * time) * lasts(rate, time)
                                         : static_cast<BigFloat>(repair_rate / (repair_rate - rate)) *
                                               (lasts(rate, time) - lasts(repair_rate, time));
    const BigFloat up = static_cast<BigFloat>(1 - bad_restart) * repaired_and_up;
    return {up, ends(repair_rate, time) - up, lasts(repair_rate, time)};
  }

  [[nodiscard]] Passage in_service(const Rational& time) const {
    return {{{lasts(rate, time), ends(rate, time), 0}, {0, 1, 0}, from_repair(time)}};
  }

  [[nodiscard]] Passage in_test(const Rational& time) const {
    const auto spared = static_cast<BigFloat>(1 - fails_by_test);
    const BigFloat fails = static_cast<BigFloat>(fails_by_test) + spared * ends(rate_in_test, time);
    const auto found = static_cast<BigFloat>(detection);
    const auto missed = static_cast<BigFloat>(1 - detection);
    return {{{spared * lasts(rate_in_test, time), fails * missed, fails * found},
             {0, missed, found},
             from_repair(time)}};
  }

  [[nodiscard]] Availability at(const Rational& time) const {
    if (time <= first_test) return {ends(rate, time), lasts(rate, time)};
    Condition now = in_service(first_test)[0];
    Passage cycle = chained(in_test(duration), in_service(period - duration));
    for (Rational cycles = floor((time - first_test) / period); cycles > 0; cycles = floor(cycles / 2)) {
      if (cycles % 2 == 1) now = after(now, cycle);
      cycle = chained(cycle, cycle);
    }
    const Rational since = (time - first_test) % period;
    Passage last =
        since <= duration ? in_test(since) : chained(in_test(duration), in_service(since - duration));
    // A test that takes no time keeps nothing out of service.
    if (duration > 0 && since <= duration && serves_in_test == 0) last[0] = {0, 1, 0};
    now = after(now, last);
    return {now[1] + now[2], now[0]};
  }
};

Availability apply_periodic_test(std::span<const Rational> x) {
  const Rational& time = x.back();
  const bool is_whole = x.size() == 11;
  const TestedComponent unit =
      is_whole ? TestedComponent{x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8], x[9]}
               : TestedComponent{x[0], x[0], x[1], x[x.size() - 3], x[x.size() - 2]};
  if (unit.period == 0 || unit.duration > unit.period)
    throw std::domain_error("the time between tests must be above 0, and no shorter than a test");
  if (std::max({unit.fails_by_test, unit.detection, unit.bad_restart}) > 1)
    throw std::domain_error("a probability of a periodic test is above 1");
  if (x.size() > 4) return unit.at(time);
  // Repair takes no time. At the very time of a test, it has not been done yet.
  const Rational age = time <= unit.first_test ? time : unit.period - (unit.first_test - time) % unit.period;
  return {ends(unit.rate, age), lasts(unit.rate, age)};
}

}  // namespace

Availability apply_repair_model(Expression::Op op, std::span<const Rational> arguments) {
  if (std::ranges::min(arguments) < 0) throw std::domain_error("a rate, a time or a probability is negative");
  if (op == Expression::Op::PeriodicTest) return apply_periodic_test(arguments);
  const Rational& at_start = arguments[0];
  if (at_start > 1) throw std::domain_error("the probability of a failure on demand is above 1");
  const Rational both = arguments[1] + arguments[2];
  const Rational in_the_end = both == 0 ? at_start : arguments[1] / both;
  const BigFloat early = lasts(both, arguments[3]);
  const BigFloat late = ends(both, arguments[3]);
  return {static_cast<BigFloat>(at_start) * early + static_cast<BigFloat>(in_the_end) * late,
          static_cast<BigFloat>(1 - at_start) * early + static_cast<BigFloat>(1 - in_the_end) * late};
}

Availability unavailability_at(const law::Formula& formula, const Rational& time) {
  const BigFloat::Economy all_digits(BigFloat::kDigits);
  std::function<std::optional<Rational>(const Expression&)> value_of =
      [&](const Expression& each) -> std::optional<Rational> {
    if (each.operands.empty()) return each.op == Expression::Op::Name ? time : each.value;
    return evaluate_operation(each, value_of);
  };
  const Expression& whole = *formula.expression;
  try {
    if (is_repair_model(whole.op)) {
      std::vector<Rational> arguments;
      arguments.reserve(whole.operands.size());
      for (const Expression& operand : whole.operands) arguments.push_back(*value_of(operand));
      return apply_repair_model(whole.op, arguments);
    }
    const Rational failed = *value_of(whole);
    if (failed < 0 || failed > 1) throw std::domain_error(fmt::format("it is {}", failed.text()));
    return {static_cast<BigFloat>(failed), static_cast<BigFloat>(1 - failed)};
  } catch (const std::domain_error& problem) {
    throw bad_input(fmt::format("the unavailability {} is no probability at time {}: {}", formula.source,
                                time.text(), problem.what()),
                    "correct the formula, or ask for other times");
  }
}

}  // namespace failtime

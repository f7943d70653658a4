#include "eval/plan/time_grid.h"

#include <fmt/format.h>

#include "core/system/reversible.h"

namespace failtime::eval {
namespace {

constexpr double kEarliest = 1e-290, kLatest = 1e290;

/// The time at which a condition that stays true becomes so, to within a few percent.
template <class Reached>
double first_time(double guess, Reached reached) {
  double low = guess;
  double high = guess;
  for (double step = 2; low > kEarliest && reached(low); step *= 2)
    low = std::max((high = low) / step, kEarliest);
  for (double step = 2; high < kLatest && !reached(high); step *= 2)
    high = std::min((low = high) * step, kLatest);
  while (high > low * 1.02) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    double& side = reached(middle) ? high : low;
    side = middle;
  }
  return high;
}

/// The last time of a table that stops before all have failed.
Time table_end(const Law& law) {
  const auto* table = std::get_if<law::Table>(&law);
  return table && table->rows.back().failed < 1 ? Time(table->rows.back().time) : std::nullopt;
}

}  // namespace

KnownTime::KnownTime(const System& system) {
  find_end(system);
  if (!has_reversible(system)) return;
  const NodeMap<bool> relevant = find_relevant(system);
  for (const NodeId id : system.ids() | std::views::reverse) {
    if (!relevant[id] || !is_reversible(system, id) || is_repaired(system, id)) continue;
    if (!reversible_) reversible_ = {system.mention(id), system.place(id)};
    if (!formula_ && system.kind(id) == Kind::Component) formula_ = {system.mention(id), system.place(id)};
  }
}

void KnownTime::find_end(const System& system) {
  const auto stops_short = [](const Lifetime& l) {
    return table_end(l.life) || (l.dormant && table_end(*l.dormant));
  };
  if (std::ranges::none_of(system.lifetimes(), stops_short)) return;
  const NodeMap<bool> relevant = find_relevant(system);
  for (const NodeId id : system.ids()) {
    if (system.kind(id) != Kind::Component || !relevant[id]) continue;
    const Lifetime& lifetime = system.lifetime(id);
    Time active = table_end(lifetime.life);
    if (active && system.waits(id) && lifetime.dormancy > 1) active = *active / lifetime.dormancy;
    for (const Time& end :
         {active, lifetime.dormant && system.waits(id) ? table_end(*lifetime.dormant) : std::nullopt}) {
      if (!end || (end_ && *end_ <= *end)) continue;
      end_ = end->pinned();
      component_ = {system.mention(id), system.place(id)};
    }
  }
}

void KnownTime::check_mean() const {
  check(std::nullopt);
  if (!reversible_) return;
  throw bad_input(
      fmt::format("through {} the top can cease to hold, so its curve gives no MTTF", reversible_->mention),
      "ask for times; each gives the probability that the top holds then", reversible_->place);
}

void KnownTime::check(const Time& time) const {
  if (!time && formula_) {
    throw bad_input(
        fmt::format(
            "the unavailability of {} is a formula, which gives no MTTF and no value at the end of time",
            formula_->mention),
        "ask for finite times", formula_->place);
  }
  if (!end_ || (time && *time <= *end_)) return;
  throw bad_input(fmt::format("by time {1}, {0} can have aged to the end of its table, so {2} is unknown",
                              component_->mention, end_->text(),
                              time ? "the result at time " + time->text() : "the long run, and the MTTF,"),
                  "ask for earlier times, or extend the table until its probability is 1", component_->place);
}

std::optional<std::pair<double, double>> KnownTime::lifespan(Evaluator<ExtendedDouble>& evaluator) const {
  if (reversible_ && !evaluator.typical().is_zero()) {
    throw bad_input(fmt::format("through {} the top can cease to hold, so no times suggest themselves",
                                reversible_->mention),
                    "name them with --time", reversible_->place);
  }
  const Time& end = end_;
  if (evaluator.typical().is_zero()) return std::nullopt;
  const Probability<ExtendedDouble> first = evaluator.at(0);
  const Probability<ExtendedDouble> last =
      evaluator.at(end ? static_cast<ExtendedDouble>(*end) : ExtendedDouble::infinity());
  const auto gained = [&](const Probability<ExtendedDouble>& now) {
    return last.failed < 0.5 ? now.failed - first.failed : first.working - now.working;
  };
  const ExtendedDouble total = gained(last);
  if (total <= std::min(last.failed, first.working) * 1e-12) return std::nullopt;
  const double guess = std::clamp(static_cast<double>(evaluator.typical()), kEarliest, kLatest);
  const auto time_of = [&](double share) {
    return first_time(guess, [&](double time) { return gained(evaluator.at(time)) >= total * share; });
  };
  const double late = time_of(0.99);
  return std::pair(time_of(0.01), end ? std::min(late, static_cast<double>(*end)) : late);
}

std::vector<Time> round_times(std::pair<double, double> lifespan, const Time& end) {
  const auto [early, late] = lifespan;
  const auto decade = [](double time) { return static_cast<std::int64_t>(std::floor(std::log10(time))); };
  std::vector<Time> times = {Rational(0)};
  if (late > early * 1e4) {
    const std::int64_t stride = 1 + (decade(late) - decade(early)) / 14;
    for (std::int64_t power = decade(early); power <= decade(late) + stride; power += stride)
      times.emplace_back(pow(Rational(10), power));
  } else {
    const Rational unit = pow(Rational(10), decade(late / 12));
    Rational step = unit;
    for (const int factor : {2, 5, 10}) {
      if (static_cast<double>(step) * 12 < late) step = unit * factor;
    }
    while (static_cast<double>(*times.back()) < late) times.emplace_back(*times.back() + step);
  }
  if (end && std::erase_if(times, [&](const Time& time) { return *time >= *end; }) > 0) times.push_back(end);
  return times;
}

}  // namespace failtime::eval

#include "analysis/simulation/repair_run.h"

#include <fmt/format.h>

#include <bit>

#include "base/limits.h"

namespace failtime::eval::sim {
namespace {

constexpr std::size_t kEventsBeforeDoubt = 256;
/// So many periods span the common cycle of any inspections whose periods have up to ten digits.
constexpr std::size_t kMostSkippedPeriods = std::size_t{1} << 36U;

}  // namespace

Follower::Follower(const System& system, std::vector<double> moments, Wanted wanted, WarmUp settling,
                   std::vector<NodeId> aged, Session& session)
    : system_(system),
      moments_(std::move(moments)),
      wanted_(wanted),
      settling_(std::move(settling)),
      budget_(session.budget),
      trajectory_(
          system, {},
          [&system](std::size_t /*count*/) -> std::size_t {
            throw unsupported("the order of dependencies in one instant matters, in a model with repair",
                              kHintToFixOrder, system.place(system.top()));
          },
          session.quantiles, session.budget),
      step_cost_(static_cast<double>(system.size() + system.edge_count())),
      aged_(std::move(aged)),
      laggards_(wanted.long_run ? find_laggards(system) : std::vector<NodeId>()) {
  for (const NodeId id : system.ids()) {
    if (system.kind(id) == Kind::Component && has_stages(system.lifetime(id))) continue;
    for (const Clock& clock : clocks_of(system, id))
      clocks_.emplace_back(clock, &session.quantiles(clock.law));
  }
}

const Follower::Findings& Follower::follow(Random& random) {
  Wanted early = wanted_;
  early.long_run = false;
  if (!wanted_.long_run || !settling_.drifting_period || !early.any()) {
    live(random, wanted_);
    return findings_;
  }
  // A history that skips inspections serves the long run only.
  live(random, early);
  Findings first = findings_;
  live(random, {.long_run = true});
  findings_.first_failure = first.first_failure;
  findings_.is_down = std::move(first.is_down);
  findings_.work += first.work;
  return findings_;
}

void Follower::begin(Random& random) {
  trajectory_.reset();
  for (const auto& [clock, quantile] : clocks_) {
    if (const double age = (*quantile)(random.uniform() / clock.share); age < HUGE_VAL)
      trajectory_.set(clock.node, clock.is_wait, age);
  }
  trajectory_.begin(&random);
  findings_ = {is_down() ? 0 : HUGE_VAL, std::move(findings_.is_down), 0, 0, step_cost_};
  findings_.is_down.clear();
  findings_.ages.resize(aged_.size());
  lagging_ = laggards_;
}

void Follower::live(Random& random, Wanted wanted) {
  begin(random);
  must_skip_ = wanted.long_run && settling_.drifting_period;
  const double watched =
      std::max(wanted.state ? moments_.back() : 0, wanted.long_run ? 2 * settling_.time : 0);
  double awaited = wanted.mttf ? HUGE_VAL : (wanted.first_failure ? moments_.back() : 0);
  std::size_t events = 0;
  for (bool goes_on = true; goes_on;) {
    ++events;
    if (events >= kEventsBeforeDoubt && std::has_single_bit(events) &&
        !trajectory_.may_yet_fail(system_.top()))
      awaited = 0;
    const double since = trajectory_.now();
    const bool was_down = is_down();
    if (since <= settling_.time)
      std::erase_if(lagging_, [this](NodeId id) { return trajectory_.has_failed(id); });
    goes_on = advance(findings_.first_failure < HUGE_VAL ? watched : std::max(watched, awaited), random);
    note_stretch(since, goes_on ? trajectory_.now() : HUGE_VAL, was_down, wanted);
    if (goes_on && is_down() && !was_down) note_failure(trajectory_.now());
  }
  // Further failures do not matter to a top that stays down.
  if (!lagging_.empty() && (findings_.failures > 0 || findings_.share_down == 0 || !is_down()))
    findings_.laggard = lagging_.front();
}

/// Halfway to the settling time, inspections that drift apart go on from a random point of their common
/// cycle. All samples together then average over that cycle, however long it is.
bool Follower::advance(double until, Random& random) {
  if (must_skip_) {
    const Rational& period = *settling_.drifting_period;
    const double periods = std::min(settling_.time / 2 / static_cast<double>(period), 1e15);
    const Rational halfway = period * static_cast<std::int64_t>(periods);
    if (trajectory_.advance(static_cast<double>(halfway))) return true;
    trajectory_.skip_inspections(halfway,
                                 period * static_cast<std::int64_t>(random.below(kMostSkippedPeriods)));
    must_skip_ = false;
  }
  return trajectory_.advance(until);
}

void Follower::note_stretch(double from, double to, bool was_down, Wanted wanted) {
  const double settled = settling_.time;
  while (wanted.state && findings_.is_down.size() < moments_.size() &&
         moments_[findings_.is_down.size()] < to)
    findings_.is_down.push_back(was_down ? 1 : 0);
  if (was_down && wanted.long_run)
    findings_.share_down += std::max(0.0, std::min(to, 2 * settled) - std::max(from, settled)) / settled;
  for (std::size_t i = 0; i < aged_.size() && from < settled; ++i)
    findings_.ages[i] += trajectory_.last_pace(aged_[i]) * (std::min(to, settled) - from);
  budget_.check_round(events_++);
  findings_.work += step_cost_;
  if (findings_.work > std::min(kMostTrajectoryWork, kMostTrajectoryEvents * step_cost_)) {
    throw limit_reached(
        fmt::format("one history takes more than {:.0e} events", findings_.work / step_cost_),
        "with repair, only failures that are not rare can be simulated; name early times with "
        "--time, and leave out --mttf and --availability");
  }
}

void Follower::note_failure(double time) {
  findings_.first_failure = std::min(findings_.first_failure, time);
  if (time > settling_.time && time <= 2 * settling_.time) ++findings_.failures;
}

}  // namespace failtime::eval::sim

#include "analysis/simulation/simulate.h"

#include <fmt/format.h>

#include "analysis/moment.h"
#include "analysis/simulation/hybrid.h"
#include "analysis/simulation/modest_request.h"
#include "analysis/simulation/non_repairable.h"
#include "analysis/simulation/repairable.h"
#include "core/system/repair.h"
#include "core/system/reversible.h"
#include "eval/compile/collapse.h"
#include "eval/compile/simplify.h"
#include "eval/plan/time_grid.h"
#include "eval/simulation/exact.h"
#include "eval/simulation/layout.h"
#include "eval/simulation/longevity.h"
#include "eval/simulation/release_plan.h"
#include "eval/simulation/warm_up.h"

namespace failtime::eval::sim {
namespace {

class Director {
 public:
  Director(const System& system, const Request& request, Journal& journal, Timeshare& timeshare,
           const Budget& budget)
      : system_(prune(system)),
        has_repair_(has_repair(system_)),
        known_(system_),
        request_(request),
        budget_(budget),
        session_(request, journal, timeshare, budget),
        result_(session_.result) {}

  Simulation run() && {
    if (was_understood_otherwise(system_)) session_.journal.drop_keyless();
    answer();
    return std::move(result_);
  }

 private:
  void answer() {
    const bool by_default = request_.times.empty() && !request_.mttf && !request_.availability;
    for (const Time& time : request_.times) known_.check(time);
    if (request_.mttf) known_.check_mean();
    const std::vector<Time> asked = by_default ? choose_times() : request_.times;
    times_ = asked;
    std::sort(times_.begin(), times_.end(),
              [](const Time& a, const Time& b) { return a && (!b || *a < *b); });
    times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
    const bool with_mttf = request_.mttf || (by_default && !result_.is_timeless && !known_.end());
    wanted_ = {!times_.empty(), with_mttf, request_.availability && !times_.empty(), request_.availability};
    if (wanted_.long_run) check_long_run();
    if (!request_.is_plain) solve_what_can_be();
    if (session_.doubts_last_run) session_.journal.drop_keyless();
    if (wanted_.any())
      has_repair_ ? sample_repaired(system_, times_, wanted_, session_) : sample_without_repair();
    if (wanted_.mttf) allow_for_unseen_lives(*result_.mttf);
    for (std::vector<ProbabilityInterval>* outlooks : {&result_.first_failure, &result_.state}) {
      const std::vector<ProbabilityInterval> sorted = std::exchange(*outlooks, {});
      for (const Time& time : sorted.empty() ? std::vector<Time>() : asked)
        outlooks->push_back(sorted[position_of(time)]);
    }
    result_.times = asked;
  }

  /// Beside times, a long run that the laws do not define is left out.
  void check_long_run() {
    try {
      known_.check(std::nullopt);
    } catch (const EngineError& refusal) {
      if (times_.empty()) throw;
      session_.note(fmt::format("the long run is left out: {}", refusal.what()));
      wanted_.long_run = false;
    }
  }

  void allow_for_unseen_lives(Lifespan& lifespan) {
    const ExtendedDouble upper = upper_limit_of_mttf(system_, lifespan, session_);
    Interval& mean = lifespan.mean;
    if (upper == mean.upper) return;
    if (!upper.is_finite()) {
      session_.note(
          "every sample failed, but the top may be able to survive for ever, and the MTTF is then infinite");
    } else if (upper - mean.upper > (mean.upper - mean.value) / 10) {
      session_.note(
          "the upper limit of the MTTF leaves room for rare lives that are far longer than those of the "
          "samples");
    }
    mean.upper = upper;
  }

  [[nodiscard]] std::size_t position_of(const Time& time) const {
    return static_cast<std::size_t>(
        std::ranges::partition_point(times_,
                                     [&](const Time& each) { return each && (!time || *each < *time); }) -
        times_.begin());
  }

  std::vector<Time> choose_times() {
    result_.is_timeless = is_timeless(system_);
    if (result_.is_timeless) return {Rational(0)};
    if (!has_repair_ && has_reversible(system_))
      throw bad_input("the top can cease to hold, so no times suggest themselves", "name them with --time");
    std::vector<double> failures =
        has_repair_ ? pilot_repairable(system_, session_) : pilot_non_repairable(system_, session_);
    std::erase_if(failures, [](double time) { return time == 0 || time == HUGE_VAL; });
    if (failures.empty())
      throw bad_input("no sample failed after time 0, so no times suggest themselves",
                      "name them with --time");
    std::ranges::sort(failures);
    const double late = std::min(failures[failures.size() * 99 / 100], as_double(known_.end()));
    std::vector<Time> times =
        round_times({std::min(failures[failures.size() / 100], late), late}, known_.end());
    for (std::size_t i = request_.wants_curve ? times.size() : 0; i-- > 1;) {
      for (std::int64_t step = 1; step < 5; ++step)
        times.emplace_back(*times[i - 1] + (*times[i] - *times[i - 1]) * step / 5);
    }
    std::ranges::sort(times);
    return times;
  }

  void solve_what_can_be() {
    eval::Request whole = modest_request({});
    whole.mttf = true;
    if (const auto exact = wanted_.mttf ? session_.solve(system_, Ask::Mttf,
                                                         [&] { return evaluate(system_, whole, budget_); })
                                        : std::nullopt;
        exact && !exact->has_bounds()) {
      const auto& [worst, best] = *exact->mttf;
      result_.mttf = Lifespan{{worst.wide(), promised(worst.wide()).lower, promised(best.wide()).upper}};
      if (exact->mttf_spread == RangeKind::Order) result_.mttf->best_mean = best.wide();
      wanted_.mttf = false;
      session_.name_method(exact->method);
    }
    whole.mttf = false;
    whole.availability = true;
    if (const auto exact =
            wanted_.long_run
                ? session_.solve(system_, Ask::LongRun, [&] { return evaluate(system_, whole, budget_); })
                : std::nullopt) {
      result_.long_run = {promised_outlook(exact->uptime->availability),
                          promised(exact->uptime->frequency.wide())};
      wanted_.long_run = false;
      session_.name_method(exact->method);
    }
    if (std::exchange(wanted_.first_failure, false))
      result_.first_failure = solve_or_sample(system_, times_, false, session_);
    if (!wanted_.state || (!times_.back() && do_inspections_drift(system_))) return;
    const Collapsing how = {.for_all_time = !times_.back(), .most_cells = kMostRepairCells / 20};
    const std::optional<System> collapsed =
        session_.solve(system_, Ask::Collapse, [&] { return at_each_moment(system_, how, budget_); });
    if (collapsed)
      result_.state =
          has_repair_ ? solve_or_sample(*collapsed, times_, true, session_) : result_.first_failure;
    wanted_.state = !collapsed;
  }

  /// What has failed stays so, and the long run is the end of time.
  void sample_without_repair() {
    std::vector<Time> times = wanted_.first_failure ? times_ : std::vector<Time>();
    if (wanted_.long_run && (times.empty() || times.back())) times.emplace_back();
    Sampled sampled = sample_non_repairable(system_, times, wanted_.mttf, session_);
    if (wanted_.mttf) result_.mttf = sampled.mttf;
    if (wanted_.long_run) result_.long_run = {sampled.outlooks.back(), {}};
    sampled.outlooks.resize(times_.size());
    if (wanted_.first_failure) result_.first_failure = sampled.outlooks;
    if (wanted_.state) result_.state = sampled.outlooks;
  }

  System system_;
  bool has_repair_;
  KnownTime known_;
  const Request& request_;
  const Budget& budget_;
  Session session_;
  Simulation& result_;
  std::vector<Time> times_;
  Wanted wanted_;
};

}  // namespace

Simulation simulate(const System& system, const Request& request, Journal& journal, const Budget& budget) {
  if (request.times.size() > kMostSimulatedTimes)
    throw limit_reached(fmt::format("a simulation takes at most {} times", kMostSimulatedTimes),
                        "use a larger step");
  const auto keep = [&journal] {
    if (journal.keep) journal.keep(journal, true);
  };
  Timeshare timeshare(request.seconds, budget);
  std::optional<Simulation> so_far;
  try {
    do {
      so_far = Director(system, request, journal, timeshare, budget).run();
    } while (so_far->cut_short_at && timeshare.begin_pass());
  } catch (const std::runtime_error&) {
    if (!so_far || !timeshare.is_up()) {
      keep();
      throw;
    }
  }
  keep();
  return std::move(*so_far);
}

}  // namespace failtime::eval::sim

#include "eval/simulation/repaired.h"

#include <fmt/format.h>

#include <bit>

#include "core/repair.h"
#include "core/reversible.h"
#include "eval/plan/simplify.h"
#include "eval/simulation/history.h"
#include "eval/simulation/layout.h"
#include "eval/simulation/settling.h"

namespace failtime::eval::sim {
namespace {

constexpr double kMostHistoryWork = 2e9, kMostHistoryEvents = 3e7;
constexpr std::size_t kRepairScouts = 32, kEventsBeforeDoubt = 256, kMostPostponements = 10;

/// One history at a time, with what it showed.
class Follower {
 public:
  struct Findings {
    double first_failure = HUGE_VAL;
    std::vector<std::uint8_t> is_down;    ///< At each time.
    double share_down = 0, failures = 0;  ///< Between the settling time and twice that.
    double work = 0;
    NodeId laggard = kNoNode;  ///< One that had never failed by the settling time.
  };

  Follower(const System& system, std::vector<double> moments, Wanted wanted, double settling,
           Session& session)
      : system_(system),
        moments_(std::move(moments)),
        wanted_(wanted),
        settling_(settling),
        budget_(session.budget),
        history_(
            system, {},
            [&system](std::size_t /*count*/) -> std::size_t {
              throw limit_reached("the order of dependencies in one instant matters, in a model with repair",
                                  "let one of them trigger the other", system.place(system.top()));
            },
            session.quantiles, session.budget),
        step_cost_(static_cast<double>(system.size() + system.edge_count())),
        laggards_(wanted.long_run ? find_laggards(system) : std::vector<NodeId>()) {
    for (const NodeId id : system.ids()) {
      if (system.kind(id) == Kind::Component && has_stages(system.lifetime(id))) continue;
      for (const Clock& clock : clocks_of(system, id))
        clocks_.emplace_back(clock, &session.quantiles(clock.law));
    }
  }

  const Findings& follow(Random& random) {
    history_.reset();
    for (const auto& [clock, quantile] : clocks_) {
      if (const double age = (*quantile)(random.uniform() / clock.share); age < HUGE_VAL)
        history_.set(clock.node, clock.is_wait, age);
    }
    history_.begin(&random);
    findings_ = {is_down() ? 0 : HUGE_VAL, std::move(findings_.is_down), 0, 0, step_cost_};
    findings_.is_down.clear();
    lagging_ = laggards_;
    const double watched =
        std::max(wanted_.state ? moments_.back() : 0, wanted_.long_run ? 2 * settling_ : 0);
    double awaited = wanted_.mttf ? HUGE_VAL : (wanted_.first_failure ? moments_.back() : 0);
    std::size_t events = 0;
    for (bool goes_on = true; goes_on;) {
      ++events;
      if (events >= kEventsBeforeDoubt && std::has_single_bit(events) &&
          !history_.may_yet_fail(system_.top()))
        awaited = 0;
      const double since = history_.now();
      const bool was_down = is_down();
      if (since <= settling_) std::erase_if(lagging_, [this](NodeId id) { return history_.has_failed(id); });
      goes_on = history_.advance(findings_.first_failure < HUGE_VAL ? watched : std::max(watched, awaited));
      note_stretch(since, goes_on ? history_.now() : HUGE_VAL, was_down);
      if (goes_on && is_down() && !was_down) note_failure(history_.now());
    }
    // Further failures do not matter to a top that stays down.
    if (!lagging_.empty() && (findings_.failures > 0 || findings_.share_down == 0 || !is_down()))
      findings_.laggard = lagging_.front();
    return findings_;
  }

 private:
  [[nodiscard]] bool is_down() const { return history_.has_failed(system_.top()); }

  void note_stretch(double from, double to, bool was_down) {
    while (wanted_.state && findings_.is_down.size() < moments_.size() &&
           moments_[findings_.is_down.size()] < to)
      findings_.is_down.push_back(was_down ? 1 : 0);
    if (was_down && wanted_.long_run)
      findings_.share_down +=
          std::max(0.0, std::min(to, 2 * settling_) - std::max(from, settling_)) / settling_;
    budget_.check_round(events_++);
    findings_.work += step_cost_;
    if (findings_.work > std::min(kMostHistoryWork, kMostHistoryEvents * step_cost_)) {
      throw limit_reached(
          fmt::format("one history takes more than {:.0e} events", findings_.work / step_cost_),
          "with repair, only failures that are not rare can be simulated; ask for earlier times, and leave "
          "out the MTTF and --availability");
    }
  }

  void note_failure(double time) {
    findings_.first_failure = std::min(findings_.first_failure, time);
    if (time > settling_ && time <= 2 * settling_) ++findings_.failures;
  }

  const System& system_;
  std::vector<double> moments_;
  Wanted wanted_;
  double settling_;
  const Budget& budget_;
  History history_;
  double step_cost_;
  std::vector<NodeId> laggards_, lagging_;
  std::vector<std::pair<Clock, const Quantile*>> clocks_;
  Findings findings_;
  std::size_t events_ = 0;
};

class RepairSampler {
 public:
  RepairSampler(const System& system, const std::vector<Time>& times, Wanted wanted, Session& session)
      : system_(prune(system)),
        times_(times),
        wanted_(wanted),
        session_(session),
        confidence_(session.request.confidence) {
    const bool has_end_of_time = !times.empty() && !times.back();
    follows_ = {wanted.first_failure, wanted.mttf || (wanted.first_failure && has_end_of_time), wanted.state,
                wanted.long_run || (wanted.state && has_end_of_time)};
    for (const Time& time : times) {
      if (time) moments_.push_back(as_double(time));
    }
    if (moments_.empty()) follows_.first_failure = follows_.state = false;
    if (follows_.long_run) find_settling();
  }

  struct Scouting {
    std::vector<double> first_failures;
    double cost = 0;  ///< Of one sample.
    NodeId laggard = kNoNode;
  };

  Scouting scout() {
    const Stream stream = session_.runner.new_stream();
    Follower follower(system_, moments_, follows_, settling_, session_);
    Scouting found;
    for (std::size_t sample = 0; sample < kRepairScouts; ++sample) {
      Random random(stream, sample);
      const Follower::Findings& findings = follower.follow(random);
      found.first_failures.push_back(findings.first_failure);
      found.cost += findings.work / kRepairScouts;
      if (findings.laggard != kNoNode) found.laggard = findings.laggard;
    }
    session_.result.total_samples += kRepairScouts;
    return found;
  }

  void run() && {
    const Scouting scouting = scout();
    const double cost = scouting.cost;
    unit_ = unit_of(scouting.first_failures);
    const auto make_worker = [this]() -> Worker {
      return [this, follower = std::make_shared<Follower>(system_, moments_, follows_, settling_, session_)](
                 Stream stream, std::uint64_t first, std::size_t count, std::span<double> sums) {
        for (std::uint64_t sample = first; sample < first + count; ++sample) {
          Random random(stream, sample);
          enter(follower->follow(random), sums);
        }
      };
    };
    const Job job = {kFirstTime + 2 * moments_.size(), cost > 1e6 ? 4 : block_for(cost), make_worker, 0};
    const Simulation found = read(
        session_.estimate(job, cost, [this](const Progress& progress) { return error_of(read(progress)); }));
    Simulation& result = session_.result;
    if (wanted_.first_failure) result.first_failure = found.first_failure;
    if (wanted_.state) result.state = found.state;
    if (wanted_.mttf) result.mttf = found.mttf;
    if (wanted_.long_run) result.long_run = found.long_run;
    if (follows_.long_run)
      session_.note(
          fmt::format("the long run is the average from time {:.6g} to {:.6g}", settling_, 2 * settling_));
    session_.name_method("event-driven sampling");
  }

 private:
  [[nodiscard]] Refusal refuse_long_run(NodeId id, std::string_view reason) const {
    return limit_reached(fmt::format("the long run cannot be sampled: {} {}", system_.mention(id), reason),
                         "'eval --availability' solves it if the laws are exponential or Erlang",
                         system_.place(id));
  }

  [[nodiscard]] Refusal refuse_laggard(NodeId id) const {
    return refuse_long_run(
        id, fmt::format("has not always failed by time {:.3g}, so the system has not settled", settling_));
  }

  /// Puts the stretch off until the scouts have settled, and then further, for the slower of all the samples.
  void find_settling() {
    for (const NodeId id : system_.ids()) {
      if (system_.kind(id) == Kind::Component && has_passing_states(system_.lifetime(id)))
        throw refuse_long_run(id, "has states that it leaves for good");
    }
    settling_ = settling_time(system_, session_.quantiles);
    if (find_laggards(system_).empty()) return;
    for (std::size_t round = 1;; ++round) {
      const NodeId laggard = scout().laggard;
      if (laggard == kNoNode) break;
      if (round == kMostPostponements) throw refuse_laggard(laggard);
      settling_ *= 4;
    }
    settling_ *= 8;
  }

  /// The sums: three pairs of moments, a count, and then two counts for each time.
  enum Place : std::uint8_t {
    kLifetime = 0,
    kShareDown = 2,
    kFailures = 4,
    kNeverFailed = 6,
    kFirstTime = 7
  };

  void enter(const Follower::Findings& findings, std::span<double> sums) const {
    if (findings.laggard != kNoNode) throw refuse_laggard(findings.laggard);
    const auto add = [sums](Place place, double value) {
      sums[place] += value;
      sums[place + 1U] += value * value;
    };
    findings.first_failure < HUGE_VAL ? add(kLifetime, findings.first_failure / unit_)
                                      : void(++sums[kNeverFailed]);
    add(kShareDown, findings.share_down);
    add(kFailures, findings.failures);
    for (std::size_t i = 0; i < moments_.size(); ++i) {
      sums[kFirstTime + 2 * i] += findings.first_failure <= moments_[i] ? 1 : 0;
      sums[kFirstTime + 2 * i + 1] += follows_.state ? findings.is_down[i] : 0;
    }
  }

  [[nodiscard]] Uptime read_long_run(const Progress& progress) const {
    const auto samples = static_cast<double>(progress.samples);
    const Moments down = {progress.sums[kShareDown], progress.sums[kShareDown + 1]};
    const Moments up = {std::max(0.0, samples - down.sum),
                        std::max(0.0, samples - 2 * down.sum + down.squares)};
    Outlook outlook = outlook_of(of_sparse_mean(down.sum < up.sum ? down : up, samples, 1, confidence_));
    if (down.sum >= up.sum) std::swap(outlook.failed, outlook.working);
    const Interval failures =
        of_sparse_mean({progress.sums[kFailures], progress.sums[kFailures + 1]}, samples, 1, confidence_);
    return {outlook, {failures.value / settling_, failures.lower / settling_, failures.upper / settling_}};
  }

  [[nodiscard]] Simulation read(const Progress& progress) const {
    const auto samples = static_cast<double>(progress.samples);
    const bool starts_new = std::ranges::none_of(system_.ids(), [this](NodeId id) {
      return system_.kind(id) == Kind::Component && may_fail_at_once(system_.lifetime(id));
    });
    Simulation found;
    if (follows_.long_run) found.long_run = read_long_run(progress);
    if (wanted_.mttf)
      found.mttf = {mean_lifetime({progress.sums[kLifetime], progress.sums[kLifetime + 1]},
                                  progress.sums[kNeverFailed] > 0, samples, unit_, confidence_),
                    progress.samples};
    for (std::size_t i = 0; i < times_.size(); ++i) {
      const auto count = [&](std::size_t which) {
        return moments_[i] == 0 && starts_new
                   ? known_outlook({})
                   : of_count(progress.sums[kFirstTime + 2 * i + which], samples, confidence_);
      };
      if (wanted_.first_failure)
        found.first_failure.push_back(
            times_[i] ? count(0) : of_count(samples - progress.sums[kNeverFailed], samples, confidence_));
      if (wanted_.state) found.state.push_back(times_[i] ? count(1) : found.long_run->outlook);
    }
    return found;
  }

  static double error_of(const Simulation& found) {
    double error = std::max(found.mttf ? found.mttf->mean.relative_error() : 0,
                            found.long_run ? found.long_run->outlook.failed.relative_error() : 0);
    for (const std::vector<Outlook>* outlooks : {&found.first_failure, &found.state}) {
      for (const Outlook& outlook : *outlooks) error = std::max(error, outlook.failed.relative_error());
    }
    return error;
  }

  System system_;
  const std::vector<Time>& times_;
  Wanted wanted_, follows_;
  Session& session_;
  std::vector<double> moments_;  // The finite times.
  double confidence_, settling_ = 0, unit_ = 1;
};

}  // namespace

void sample_repaired(const System& system, const std::vector<Time>& times, Wanted wanted, Session& session) {
  if (session.request.method == Method::Stratified || session.request.method == Method::Rare)
    throw bad_input("a model with repair is sampled directly", "leave the choice of the method open");
  RepairSampler(system, times, wanted, session).run();
}

std::vector<double> scout_repaired(const System& system, Session& session) {
  const std::vector<Time> none;
  return RepairSampler(system, none, {.mttf = true}, session).scout().first_failures;
}

}  // namespace failtime::eval::sim

#include "analysis/simulation/repairable.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/simulation/modest_request.h"
#include "analysis/simulation/repair_run.h"
#include "core/system/repair.h"
#include "core/system/reversible.h"
#include "eval/compile/simplify.h"
#include "eval/simulation/bias.h"
#include "eval/simulation/layout.h"
#include "eval/simulation/longevity.h"

namespace failtime::eval::sim {
namespace {

constexpr std::size_t kRepairPilotSamples = 32, kMostPostponements = 10;
/// For its bias, the stretch is put off until that is this small, but not beyond so much work for a history.
constexpr double kSlightBias = 1e-3, kMostPostponedWork = 5e6;

bool may_omit_long_run(const std::vector<Time>& times) { return !times.empty() && times.back(); }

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
    if (follows_.long_run) {
      wearing_ = find_wearing(system_);
      await_laggards();
    }
    pilot_ = pilot_run();
    unit_ = unit_of(pilot_.first_failures);
    if (follows_.long_run && !pilot_.stays_down) lessen_bias();
  }

  [[nodiscard]] const std::vector<double>& pilot_failures() const { return pilot_.first_failures; }

  void run() && {
    const auto make_worker = [this]() -> Worker {
      return [this, follower = std::make_shared<Follower>(system_, moments_, follows_, settling_,
                                                          std::vector<NodeId>(), session_)](
                 Stream stream, std::uint64_t first, std::size_t count, std::span<double> sums) {
        for (std::uint64_t sample = first; sample < first + count; ++sample) {
          Random random(stream, sample);
          enter(follower->follow(random), sums);
        }
      };
    };
    const double cost = pilot_.cost * postponed_;
    const Job job = {.width = kFirstTime + 2 * moments_.size() + 1,
                     .block = cost > 1e6 ? 4 : block_for(cost),
                     .make_worker = make_worker,
                     .system = &system_,
                     .purpose = fmt::format(
                         "histories {} {} {} {} {:.12g} {:.12g} {}", follows_.first_failure, follows_.mttf,
                         follows_.state, follows_.long_run, settling_.time, unit_, fmt::join(moments_, " ")),
                     .lineage = postponed_ > 1 ? Lineage::Changed : Lineage::Same,
                     .later_sums = 1};
    // A longer stretch tells more, so fewer samples do.
    const Progress progress = session_.estimate(job, cost * postponed_,
                                                [this](const Progress& so_far) { return error_of(so_far); });
    const Simulation found = read(progress, bias_);
    Simulation& result = session_.result;
    if (wanted_.first_failure) result.first_failure = found.first_failure;
    if (wanted_.state) result.state = found.state;
    if (wanted_.mttf) result.mttf = found.mttf;
    if (follows_.long_run) keep_long_run(progress);
    session_.name_method("event-driven sampling");
  }

 private:
  struct PilotRun {
    std::vector<double> first_failures;
    std::vector<double> ages;  ///< The mean of each wearing component at the settling time.
    double cost = 0;           ///< Of one sample.
    NodeId laggard = kNoNode;
    bool stays_down = true;  ///< In every late stretch.
  };

  PilotRun pilot_run() {
    const Stream stream = session_.runner.new_stream();
    Follower follower(system_, moments_, follows_, settling_, wearing_, session_);
    PilotRun found = {{}, std::vector<double>(wearing_.size())};
    for (std::size_t sample = 0; sample < kRepairPilotSamples; ++sample) {
      Random random(stream, sample);
      const Follower::Findings& findings = follower.follow(random);
      found.first_failures.push_back(findings.first_failure);
      found.cost += findings.work / kRepairPilotSamples;
      for (std::size_t i = 0; i < wearing_.size(); ++i)
        found.ages[i] += findings.ages[i] / kRepairPilotSamples;
      if (findings.laggard != kNoNode) found.laggard = findings.laggard;
      found.stays_down = found.stays_down && findings.failures == 0 && findings.share_down > 0.999;
    }
    session_.result.total_samples += kRepairPilotSamples;
    return found;
  }

  /// It points to the exact methods only if they are known to work, since they point here.
  [[nodiscard]] EngineError refuse_long_run(NodeId id, std::string_view reason) const {
    eval::Request whole = modest_request({});
    whole.availability = true;
    const bool is_solvable =
        session_.request.is_plain && try_exactly([&] { return evaluate(system_, whole, session_.budget); });
    return unsupported(fmt::format("the long run cannot be sampled: {} {}", system_.mention(id), reason),
                       is_solvable ? "without --plain it is solved exactly"
                                   : "name finite times with --time, for the availability at those",
                       system_.place(id));
  }

  /// Puts the stretch off until the scouts have settled, and then further, for the slower of all the samples.
  void await_laggards() {
    for (const NodeId id : system_.ids()) {
      if (system_.kind(id) == Kind::Component && has_passing_states(system_.lifetime(id)))
        throw refuse_long_run(id, "has states that it leaves for good");
    }
    settling_ = find_warm_up(system_, session_.quantiles);
    if (find_laggards(system_).empty()) return;
    for (std::size_t round = 1;; ++round) {
      const NodeId laggard = pilot_run().laggard;
      if (laggard == kNoNode) break;
      if (round == kMostPostponements)
        throw refuse_long_run(
            laggard, fmt::format("has not always failed by time {:.3g}, so the system has not settled",
                                 settling_.time));
      settling_.time *= 4;
    }
    settling_.time *= 8;
  }

  void lessen_bias() {
    const std::optional<double> precision = session_.request.relative_error;
    const double slight = std::min(kSlightBias, precision.value_or(1) / 4);
    std::vector<double> ages = pilot_.ages;
    Bias bias = bias_of_long_run(system_, wearing_, ages, session_.quantiles);
    while (bias.share > slight && (postponed_ < 64 || bias.share > precision.value_or(1) / 4) &&
           4 * postponed_ * pilot_.cost < kMostPostponedWork) {
      postponed_ *= 4;
      for (double& age : ages) age *= 4;
      bias = bias_of_long_run(system_, wearing_, ages, session_.quantiles);
    }
    settling_.time *= postponed_;
    if (bias.share > 0.5)
      throw refuse_long_run(bias.cause,
                            fmt::format("still remembers its start at time {:.3g}", settling_.time));
    bias_ = bias.share;
  }

  void keep_long_run(const Progress& progress) {
    if (progress.sums.back() > 0) {
      const std::vector<NodeId> laggards = find_laggards(system_);
      const EngineError refusal = refuse_long_run(
          laggards.empty() ? system_.top() : laggards.front(),
          fmt::format("or another has not always failed by time {:.3g}, so the system has not settled",
                      settling_.time));
      if (!may_omit_long_run(times_)) throw EngineError(refusal);
      session_.note(fmt::format("the long run is left out: {}", refusal.what()));
      return;
    }
    const SteadyStateEstimates uptime = read_long_run(progress, bias_);
    if (wanted_.long_run) session_.result.long_run = uptime;
    session_.note(fmt::format("the long run is the average from time {:.6g} to {:.6g}", settling_.time,
                              2 * settling_.time));
    const std::optional<double> precision = session_.request.relative_error;
    if (precision && uptime.outlook.failed.relative_error() > *precision && is_bias_in_the_way())
      session_.result.is_beyond_precision = true;
    if (10 * bias_ > read_long_run(progress, 0).outlook.failed.relative_error())
      session_.note(
          fmt::format("the system has not quite settled by then, so the limits of the long run leave room "
                      "for a further {:.2g}%",
                      100 * bias_));
  }

  [[nodiscard]] bool is_bias_in_the_way() const {
    return 2 * bias_ > session_.request.relative_error.value_or(1);
  }

  /// The sums: three pairs of moments, a count, two counts for each time, and the count of unsettled
  /// histories.
  enum Place : std::uint8_t {
    kLifetime = 0,
    kShareDown = 2,
    kFailures = 4,
    kNeverFailed = 6,
    kFirstTime = 7
  };

  void enter(const Follower::Findings& findings, std::span<double> sums) const {
    if (findings.laggard != kNoNode) ++sums.back();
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

  [[nodiscard]] SteadyStateEstimates read_long_run(const Progress& progress, double bias) const {
    const auto samples = static_cast<double>(progress.samples);
    const Moments down = {progress.sums[kShareDown], progress.sums[kShareDown + 1]};
    const Moments up = {std::max(0.0, samples - down.sum),
                        std::max(0.0, samples - 2 * down.sum + down.squares)};
    const auto mean_of = [&](const Moments& moments) {
      const auto [value, lower, upper] = of_sparse_mean(moments, samples, 1, confidence_);
      return Interval{value, lower * (1 - bias), upper / (1 - bias)};
    };
    ProbabilityInterval outlook = outlook_of(mean_of(down.sum < up.sum ? down : up));
    if (down.sum >= up.sum) std::swap(outlook.failed, outlook.working);
    const Interval failures = mean_of({progress.sums[kFailures], progress.sums[kFailures + 1]});
    const double length = settling_.time;
    return {outlook, {failures.value / length, failures.lower / length, failures.upper / length}};
  }

  [[nodiscard]] Simulation read(const Progress& progress, double bias) const {
    const auto samples = static_cast<double>(progress.samples);
    const bool starts_new = std::ranges::none_of(system_.ids(), [this](NodeId id) {
      return system_.kind(id) == Kind::Component && may_fail_at_once(system_.lifetime(id));
    });
    Simulation found;
    if (follows_.long_run) found.long_run = read_long_run(progress, bias);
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

  /// Without a bias that no number of samples would make up for.
  [[nodiscard]] double error_of(const Progress& progress) const {
    const Simulation found = read(progress, is_bias_in_the_way() ? 0 : bias_);
    double error = std::max(found.mttf ? relative_error_of_mttf(system_, *found.mttf, session_) : 0,
                            found.long_run ? found.long_run->outlook.failed.relative_error() : 0);
    for (const std::vector<ProbabilityInterval>* outlooks : {&found.first_failure, &found.state}) {
      for (const ProbabilityInterval& outlook : *outlooks)
        error = std::max(error, outlook.failed.relative_error());
    }
    return error;
  }

  System system_;
  const std::vector<Time>& times_;
  Wanted wanted_, follows_;
  Session& session_;
  std::vector<double> moments_;  // The finite times.
  WarmUp settling_;
  std::vector<NodeId> wearing_;
  PilotRun pilot_;
  double confidence_, unit_ = 1, bias_ = 0;
  double postponed_ = 1;  // How many times later the stretch is than that of the scouts.
};

}  // namespace

void sample_repaired(const System& system, const std::vector<Time>& times, Wanted wanted, Session& session) {
  if (session.request.method == Method::Stratified || session.request.method == Method::Rare)
    throw bad_input("a model with repair is sampled directly", "leave out --method");
  std::optional<RepairSampler> sampler;
  try {
    sampler.emplace(system, times, wanted, session);
  } catch (const EngineError& refusal) {
    refusal.rethrow_if_interrupted();
    if (!wanted.long_run || !may_omit_long_run(times)) throw;
    session.note(fmt::format("the long run is left out: {}", refusal.what()));
    wanted.long_run = false;
    if (!wanted.any()) return;
    sampler.emplace(system, times, wanted, session);
  }
  std::move(*sampler).run();
}

std::vector<double> pilot_repairable(const System& system, Session& session) {
  const std::vector<Time> none;
  return RepairSampler(system, none, {.mttf = true}, session).pilot_failures();
}

}  // namespace failtime::eval::sim

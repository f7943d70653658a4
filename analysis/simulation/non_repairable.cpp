#include "analysis/simulation/non_repairable.h"

#include "analysis/simulation/modest_request.h"
#include "eval/simulation/longevity.h"
#include "eval/simulation/rare.h"
#include "eval/simulation/strata.h"
#include "eval/simulation/weighing.h"

namespace failtime::eval::sim {
namespace {

/// Below this share of failures in a pilot, a time gets a rare-event run.
constexpr double kRareShare = 0.01;
constexpr std::size_t kMostStratifiedTimes = 16, kPilotSamples = 512;
constexpr double kGoodEnough = 0.05;

std::vector<double> pilot_run(const Layout& layout, Session& session) {
  const Window window(layout, {}, false);
  const Stream stream = session.runner.new_stream();
  Trial trial(layout, HUGE_VAL);
  std::vector<Life> lives;
  std::vector<double> times;
  while (times.size() < (layout.system.size() > 2000 ? kLaneCount : kPilotSamples)) {
    session.budget.check();
    trial.clear();
    for (std::size_t lane = 0; lane < kLaneCount; ++lane) {
      Random random(stream, times.size() + lane);
      (void)natural_draw(window)(random, lives);
      trial.add(lives);
    }
    std::ranges::copy(trial.failure_times(End::Worst), std::back_inserter(times));
  }
  session.result.total_samples += times.size();
  return times;
}

class NonRepairableSampler {
 public:
  NonRepairableSampler(const System& system, const std::vector<Time>& times, Session& session)
      : system_(system),
        layout_(system, session.quantiles, session.budget),
        times_(times),
        session_(session),
        confidence_(session.request.confidence),
        method_(session.request.method),
        found_(times.size()) {
    cost_ = static_cast<double>(layout_.system.size());
    for (const NodeId id : layout_.gates) {
      if (layout_.system.kind(id) != Kind::Connects) continue;
      const Connection& connection = layout_.system.connection(id);
      cost_ += static_cast<double>(connection.network->links.size() *
                                   std::min(connection.sources.size(), connection.targets.size())) /
               256;
    }
  }

  Sampled run(bool with_mttf) && {
    for (std::size_t i = 0; i < times_.size(); ++i) {
      if (!settle_if_certain(i) && layout_.is_monotone) break;
    }
    const bool can_stratify = method_ == Method::Stratified || (method_ == Method::Auto && !with_mttf &&
                                                                times_.size() <= kMostStratifiedTimes);
    if (can_stratify) stratify();
    std::vector<std::size_t> common = open_times();
    std::vector<std::size_t> rare;
    if (method_ == Method::Rare) rare = std::exchange(common, {});
    if (method_ == Method::Auto && !common.empty()) set_rare_apart(common, rare);
    Sampled result;
    if (with_mttf || !common.empty()) result.mttf = sample_directly(common, with_mttf);
    if (!rare.empty()) {
      const auto first_seen =
          static_cast<std::size_t>(std::ranges::lower_bound(rare, first_seen_) - rare.begin());
      keep(rare, sample_rare(layout_, times_of(rare), first_seen, cost_, session_));
    }
    for (const std::optional<ProbabilityInterval>& outlook : found_)
      result.outlooks.push_back(outlook.value());
    if (std::ranges::any_of(result.outlooks,
                            [](const ProbabilityInterval& each) { return each.best.has_value(); }) ||
        (result.mttf && result.mttf->best_mean))
      note_loose_orders();
    // What has failed stays so, and a later bound holds earlier too.
    for (std::size_t i = times_.size(); layout_.is_monotone && i-- > 1;) {
      if (result.outlooks[i - 1].failed.value.is_zero())
        result.outlooks[i - 1].failed.upper =
            std::min(result.outlooks[i - 1].failed.upper, result.outlooks[i].failed.upper);
    }
    return result;
  }

 private:
  [[nodiscard]] std::vector<std::size_t> open_times() const {
    std::vector<std::size_t> open;
    for (std::size_t i = 0; i < times_.size(); ++i) {
      if (!found_[i]) open.push_back(i);
    }
    return open;
  }

  [[nodiscard]] std::vector<Time> times_of(std::span<const std::size_t> chosen) const {
    std::vector<Time> times;
    times.reserve(chosen.size());
    for (const std::size_t i : chosen) times.push_back(times_[i]);
    return times;
  }

  /// Each output of a dynamic module takes its own worst order, and no one order need be the worst for all.
  void note_loose_orders() {
    const auto is_loose = [](const Layout::Module& module) {
      return module.outputs.size() > 1 && std::ranges::any_of(module.outputs, [&](const auto& output) {
               return std::ranges::count(module.single_points, output.first) == 0;
             });
    };
    if (std::ranges::any_of(layout_.modules, [&](const Layout::Module& module) {
          return module.pieces.empty() ? is_loose(module) : std::ranges::any_of(module.pieces, is_loose);
        }))
      session_.note(
          "one order bears on several gates, and each takes its own worst and best, so the two ends are only "
          "bounds");
  }

  /// Where nothing can have failed yet, there is nothing to sample.
  bool settle_if_certain(std::size_t i) {
    if (!std::ranges::all_of(layout_.chances_at(times_[i]), [](const Probability<ExtendedDouble>& chance) {
          return chance.failed.is_zero();
        }))
      return false;
    const bool has_failed = LaneLogic(layout_.system, layout_.gates).run() != 0;
    found_[i] = known_outlook({has_failed ? 1.0 : 0.0, has_failed ? 0.0 : 1.0});
    return true;
  }

  /// For each time. A dynamic module counts as a leaf if it has one output and can be solved. Empty if one
  /// cannot.
  [[nodiscard]] std::vector<std::vector<Leaf>> find_leaves() const {
    std::vector<std::vector<Leaf>> leaves(times_.size());
    for (const Layout::Module& module : layout_.modules) {
      if (session_.request.is_plain || module.outputs.size() > 1 ||
          std::ranges::any_of(module.system.lifetimes(), &Lifetime::transient))
        return {};
      const std::optional<Evaluation> exact = session_.solve(module.system, Ask::FirstFailure, [&] {
        return evaluate_collapsed(module.system, modest_request(times_), session_.budget);
      });
      if (!exact || exact->points_spread != RangeKind::None) return {};
      for (std::size_t i = 0; i < times_.size(); ++i)
        leaves[i].push_back({module.outputs.front().second, chance_in(exact->points[i].odds.worst)});
    }
    for (std::size_t i = 0; i < times_.size(); ++i) {
      const std::vector<Probability<ExtendedDouble>> chances = layout_.chances_at(times_[i]);
      for (std::size_t clock = 0; clock < chances.size(); ++clock) {
        if (layout_.places[clock].module == Layout::kNoModule)
          leaves[i].push_back({layout_.places[clock].node, chances[clock]});
      }
    }
    return leaves;
  }

  void stratify() {
    if (open_times().empty()) return;
    const std::vector<std::vector<Leaf>> leaves = find_leaves();
    if (leaves.empty() && method_ == Method::Stratified)
      throw bad_input("--method stratified needs a static model, or dynamic parts that can be solved apart",
                      "leave out --method");
    if (leaves.empty()) return;
    const std::vector<bool> is_vital = find_vital(layout_, leaves.front());
    const std::uint64_t samples = session_.planned_samples(cost_);
    for (const std::size_t i : open_times()) {
      const auto make = [&](std::uint64_t count) {
        return Strata(layout_, leaves[i], is_vital,
                      session_.request.relative_error ? std::min(count, pilot_size()) : count);
      };
      if (method_ == Method::Auto && !is_promising(try_exactly([&] { return make(pilot_size()); }), samples))
        continue;
      const Strata strata = make(samples);
      const Stream stream = session_.runner.new_stream();
      const auto outlook = [&](const Progress& progress) {
        return strata.outlook(progress, stream, confidence_);
      };
      found_[i] = outlook(strata.needs_samples()
                              ? session_.estimate(strata.job(cost_), cost_,
                                                  [&](const Progress& progress) {
                                                    return outlook(progress).failed.relative_error();
                                                  })
                              : Progress());
      session_.name_method(layout_.modules.empty() ? "stratified sampling"
                                                   : "exact dynamic parts + stratified sampling");
    }
  }

  [[nodiscard]] std::uint64_t pilot_size() const { return cost_ > 2000 ? 512 : 2048; }

  bool is_promising(const std::optional<Strata>& strata, std::uint64_t samples) {
    if (!strata || !strata->needs_samples()) return strata.has_value();
    const double error =
        strata->outlook(session_.pilot(strata->job(cost_), pilot_size()), session_.runner.new_stream(), 0.95)
            .failed.relative_error();
    return error < 1 && (error < 0.3 || error * std::sqrt(static_cast<double>(pilot_size()) /
                                                          static_cast<double>(samples)) <=
                                            kGoodEnough);
  }

  void set_rare_apart(std::vector<std::size_t>& common, std::vector<std::size_t>& rare) {
    const Window window(layout_, times_of(common), true);
    const Accumulators accumulators(window);
    const Progress pilot = session_.pilot(
        accumulators.job([&] { return natural_draw(window); }, std::nullopt, cost_), pilot_size());
    const std::vector<Moments> failures = accumulators.failures(pilot, End::Worst);
    const std::vector<std::size_t> all = std::exchange(common, {});
    for (std::size_t i = 0; i < all.size(); ++i) {
      (failures[i].sum < kRareShare * static_cast<double>(pilot.samples) ? rare : common).push_back(all[i]);
      if (failures[i].sum > 0) first_seen_ = std::min(first_seen_, all[i]);
    }
  }

  std::optional<Lifespan> sample_directly(const std::vector<std::size_t>& chosen, bool with_mttf) {
    const Window window(layout_, times_of(chosen), !with_mttf);
    const Accumulators accumulators(window);
    const std::optional<double> unit =
        with_mttf ? std::optional(unit_of(pilot_run(layout_, session_))) : std::nullopt;
    const auto outlooks = [&](const Progress& progress) {
      return accumulators.outlooks(progress, [&](const Moments& hits) {
        return of_count(hits.sum, static_cast<double>(progress.samples), confidence_);
      });
    };
    const auto mean = [&](const Progress& progress, End end) {
      return mean_lifetime(accumulators.lifetimes(progress, end), accumulators.never_failed(progress, end),
                           static_cast<double>(progress.samples), *unit, confidence_);
    };
    const double cost = cost_ * (with_mttf ? 10 : 1);
    const Progress progress = session_.estimate(
        accumulators.job([&] { return natural_draw(window); }, unit, cost), cost,
        [&](const Progress& so_far) {
          return std::max(worst_error(outlooks(so_far)),
                          with_mttf ? relative_error_of_mttf(
                                          system_, {mean(so_far, End::Worst), so_far.samples}, session_)
                                    : 0);
        });
    keep(chosen, outlooks(progress));
    session_.name_method(layout_.modules.empty() ? "direct sampling" : "event-driven sampling");
    if (!with_mttf) return std::nullopt;
    Lifespan lifespan = {mean(progress, End::Worst), progress.samples};
    const Interval best = mean(progress, End::Best);
    if (best.value != lifespan.mean.value) lifespan.best_mean = best.value;
    lifespan.mean.upper = std::max(lifespan.mean.upper, best.upper);
    return lifespan;
  }

  void keep(const std::vector<std::size_t>& chosen, const std::vector<ProbabilityInterval>& outlooks) {
    for (std::size_t i = 0; i < chosen.size(); ++i) found_[chosen[i]] = outlooks[i];
  }

  const System& system_;
  Layout layout_;
  const std::vector<Time>& times_;
  Session& session_;
  double confidence_, cost_;
  Method method_;
  std::vector<std::optional<ProbabilityInterval>> found_;
  std::size_t first_seen_ = SIZE_MAX;  // The first time by which a pilot saw a failure.
};

}  // namespace

Sampled sample_non_repairable(const System& system, const std::vector<Time>& times, bool with_mttf,
                              Session& session) {
  return NonRepairableSampler(system, times, session).run(with_mttf);
}

std::vector<double> pilot_non_repairable(const System& system, Session& session) {
  return pilot_run(Layout(system, session.quantiles, session.budget), session);
}

}  // namespace failtime::eval::sim

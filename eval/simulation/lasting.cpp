#include "eval/simulation/lasting.h"

#include "eval/simulation/exact.h"
#include "eval/simulation/strata.h"
#include "eval/simulation/tuning.h"
#include "eval/simulation/weighing.h"

namespace failtime::eval::sim {
namespace {

/// Below this share of failures in a pilot, a time gets a rare-event run.
constexpr double kRareShare = 0.01;
/// A rare-event run also serves the times down to this part of its own.
constexpr double kServedBefore = 0.7;
constexpr std::size_t kMostRareRuns = 24, kMostStratifiedTimes = 16, kScouts = 512;
constexpr double kGoodEnough = 0.05;

double worst_error(std::span<const Outlook> outlooks) {
  double error = 0;
  for (const Outlook& outlook : outlooks) {
    // More samples do not bring the ends of an open order together.
    Interval own = outlook.failed;
    if (outlook.best) own.lower = own.value;
    error = std::max(error, own.relative_error());
  }
  return error;
}

std::vector<double> scout(const Layout& layout, Session& session) {
  const Window window(layout, {}, false);
  const Stream stream = session.runner.new_stream();
  Trial trial(layout, HUGE_VAL);
  std::vector<Life> lives;
  std::vector<double> times;
  while (times.size() < (layout.system.size() > 2000 ? kLaneCount : kScouts)) {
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

class LastingSampler {
 public:
  LastingSampler(const System& system, const std::vector<Time>& times, Session& session)
      : layout_(system, session.quantiles, session.budget),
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
    for (std::size_t runs = 1; !rare.empty(); ++runs) {
      const double earliest = runs >= kMostRareRuns ? 0 : as_double(times_[rare.back()]) * kServedBefore;
      auto first =
          std::ranges::find_if(rare, [&](std::size_t i) { return as_double(times_[i]) >= earliest; });
      if (!layout_.is_monotone && runs < kMostRareRuns) first = rare.end() - 1;
      sample_rare({first, rare.end()});
      rare.erase(first, rare.end());
    }
    for (const std::optional<Outlook>& outlook : found_) result.outlooks.push_back(outlook.value());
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

  [[nodiscard]] Window window_for(std::span<const std::size_t> chosen, bool has_end) const {
    std::vector<Time> times;
    times.reserve(chosen.size());
    for (const std::size_t i : chosen) times.push_back(times_[i]);
    return {layout_, std::move(times), has_end};
  }

  /// Where nothing can have failed yet, there is nothing to sample.
  bool settle_if_certain(std::size_t i) {
    if (!std::ranges::all_of(layout_.chances_at(times_[i]),
                             [](const Chance<Wide>& chance) { return chance.failed.is_zero(); }))
      return false;
    const bool has_failed = LaneLogic(layout_.system, layout_.gates).run() != 0;
    found_[i] = known_outlook({has_failed ? 1.0 : 0.0, has_failed ? 0.0 : 1.0});
    return true;
  }

  /// For each time. A core counts as a leaf if it has one output and can be solved. Empty if one cannot.
  [[nodiscard]] std::vector<std::vector<Leaf>> find_leaves() const {
    std::vector<std::vector<Leaf>> leaves(times_.size());
    for (const Layout::Core& core : layout_.cores) {
      if (session_.request.is_plain || core.outputs.size() > 1 ||
          std::ranges::any_of(core.system.lifetimes(), &Lifetime::transient))
        return {};
      const std::optional<Evaluation> exact = try_exactly(session_.budget, [&] {
        return evaluate_collapsed(core.system, modest_request(times_), session_.budget);
      });
      if (!exact || exact->points_spread != Spread::None) return {};
      for (std::size_t i = 0; i < times_.size(); ++i)
        leaves[i].push_back({core.outputs.front().second, chance_in(exact->points[i].odds.worst)});
    }
    for (std::size_t i = 0; i < times_.size(); ++i) {
      const std::vector<Chance<Wide>> chances = layout_.chances_at(times_[i]);
      for (std::size_t clock = 0; clock < chances.size(); ++clock) {
        if (layout_.places[clock].core == Layout::kNoCore)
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
                      "leave the choice of the method open");
    if (leaves.empty()) return;
    const std::vector<bool> is_vital = find_vital(layout_, leaves.front());
    const std::uint64_t samples = session_.planned_samples(cost_);
    for (const std::size_t i : open_times()) {
      const auto make = [&](std::uint64_t count) {
        return Strata(layout_, leaves[i], is_vital,
                      session_.request.relative_error ? std::min(count, pilot_size()) : count);
      };
      if (method_ == Method::Auto &&
          !is_promising(try_exactly(session_.budget, [&] { return make(pilot_size()); }), samples))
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
      session_.name_method(layout_.cores.empty() ? "stratified sampling"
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
    const Window window = window_for(common, true);
    const Ledger ledger(window);
    const Progress pilot =
        session_.pilot(ledger.job([&] { return natural_draw(window); }, std::nullopt, cost_), pilot_size());
    const std::vector<Moments> failures = ledger.failures(pilot, End::Worst);
    const std::vector<std::size_t> all = std::exchange(common, {});
    for (std::size_t i = 0; i < all.size(); ++i) {
      (failures[i].sum < kRareShare * static_cast<double>(pilot.samples) ? rare : common).push_back(all[i]);
      if (failures[i].sum > 0) first_seen_ = std::min(first_seen_, all[i]);
    }
  }

  std::optional<Lifespan> sample_directly(const std::vector<std::size_t>& chosen, bool with_mttf) {
    const Window window = window_for(chosen, !with_mttf);
    const Ledger ledger(window);
    const std::optional<double> unit =
        with_mttf ? std::optional(unit_of(scout(layout_, session_))) : std::nullopt;
    const auto outlooks = [&](const Progress& progress) {
      return both_ends(ledger, progress, [&](const Moments& hits) {
        return of_count(hits.sum, static_cast<double>(progress.samples), confidence_);
      });
    };
    const auto mean = [&](const Progress& progress, End end) {
      return mean_lifetime(ledger.lifetimes(progress, end), ledger.never_failed(progress, end),
                           static_cast<double>(progress.samples), *unit, confidence_);
    };
    const double cost = cost_ * (with_mttf ? 10 : 1);
    const Progress progress = session_.estimate(
        ledger.job([&] { return natural_draw(window); }, unit, cost), cost, [&](const Progress& so_far) {
          return std::max(worst_error(outlooks(so_far)),
                          with_mttf ? mean(so_far, End::Worst).relative_error() : 0);
        });
    keep(chosen, outlooks(progress));
    session_.name_method(layout_.cores.empty() ? "direct sampling" : "event-driven sampling");
    if (!with_mttf) return std::nullopt;
    Lifespan lifespan = {mean(progress, End::Worst), progress.samples};
    const Interval best = mean(progress, End::Best);
    if (best.value != lifespan.mean.value) lifespan.best_mean = best.value;
    lifespan.mean.upper = std::max(lifespan.mean.upper, best.upper);
    return lifespan;
  }

  void sample_rare(const std::vector<std::size_t>& chosen) {
    const Window window = window_for(chosen, true);
    const Ledger ledger(window);
    const double cost = 4 * cost_;
    const std::uint64_t per_round = std::clamp<std::uint64_t>(
        session_.planned_samples(cost) / 50 / kLaneCount * kLaneCount, cost_ > 2000 ? 256 : 1024, 8192);
    const Tuned tuned = tune(window, per_round, chosen.back() >= first_seen_ ? 0.25 : 0.03, session_);
    // The squares of the weights would leave the range of a double.
    const double scale = tuned.guess > 0 ? tuned.guess : 1;
    // A lighter sample has lost its digits. All such together weigh less than this, so only the limit has
    // them.
    const double lightest = std::max(1e-290, scale * 1e-140);
    const auto make_draw = [&]() -> Draw {
      return [&, credits = Proposal::Credits()](Random& random, std::vector<Life>& lives) mutable {
        tuned.proposal.draw(random, lives);
        const double weight = tuned.proposal.weigh(lives, credits);
        window.add_ages(lives);
        return weight < lightest ? 0 : weight / scale;
      };
    };
    const auto outlooks = [&](const Progress& progress) {
      return both_ends(ledger, progress, [&](const Moments& hits) {
        const Interval own = of_sparse_mean(hits, static_cast<double>(progress.samples),
                                            tuned.proposal.heaviest() / scale, confidence_);
        return outlook_of({own.value * scale, own.lower * scale, own.upper * scale + lightest});
      });
    };
    keep(chosen,
         outlooks(session_.estimate(ledger.job(make_draw, std::nullopt, cost), cost,
                                    [&](const Progress& so_far) { return worst_error(outlooks(so_far)); })));
    session_.name_method("importance sampling");
    session_.note(
        "the limits of importance sampling hold only if its search has found the main ways to fail");
  }

  template <class Judge>
  static std::vector<Outlook> both_ends(const Ledger& ledger, const Progress& progress, Judge judge) {
    const std::vector<Moments> best = ledger.failures(progress, End::Best);
    std::vector<Outlook> outlooks;
    for (const Moments& worst : ledger.failures(progress, End::Worst)) {
      const Moments& other = best[outlooks.size()];
      outlooks.push_back(std::fabs(other.sum - worst.sum) <= 1e-12 * worst.sum
                             ? judge(worst)
                             : spanning(judge(worst), judge(other)));
    }
    return outlooks;
  }

  void keep(const std::vector<std::size_t>& chosen, const std::vector<Outlook>& outlooks) {
    for (std::size_t i = 0; i < chosen.size(); ++i) found_[chosen[i]] = outlooks[i];
  }

  Layout layout_;
  const std::vector<Time>& times_;
  Session& session_;
  double confidence_, cost_;
  Method method_;
  std::vector<std::optional<Outlook>> found_;
  std::size_t first_seen_ = SIZE_MAX;  // The first time by which a pilot saw a failure.
};

}  // namespace

Sampled sample_lasting(const System& system, const std::vector<Time>& times, bool with_mttf,
                       Session& session) {
  return LastingSampler(system, times, session).run(with_mttf);
}

std::vector<double> scout_lasting(const System& system, Session& session) {
  return scout(Layout(system, session.quantiles, session.budget), session);
}

}  // namespace failtime::eval::sim

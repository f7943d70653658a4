#include "eval/simulation/rare.h"

#include <fmt/format.h>

#include <set>

#include "eval/simulation/proposal_fitter.h"
#include "eval/simulation/weighing.h"

namespace failtime::eval::sim {
namespace {

/// A run also serves the times down to this part of its own,
constexpr double kServedBefore = 0.7;
/// unless their failures are a smaller share of its own than this, as under steep laws.
constexpr double kLeastServedShare = 1e-3;
constexpr std::size_t kMostRareRuns = 24;
/// Weights that are worth fewer equal failures than this do not show their own spread.
constexpr double kFewestEffective = 10;
/// Below this many, their mean is still skewed, and the upper limit gets further room.
constexpr double kAmpleEffective = 100;

class RareSampler {
 public:
  RareSampler(const Layout& layout, const std::vector<Time>& times, std::size_t first_seen, double cost,
              Session& session)
      : layout_(layout),
        times_(times),
        first_seen_(first_seen),
        cost_(cost),
        confidence_(session.request.confidence),
        session_(session),
        found_(times.size()) {}

  std::vector<ProbabilityInterval> run() && {
    std::size_t added_runs = 0;
    for (std::size_t runs = 1, end = times_.size(); end > 0; ++runs) {
      const double earliest = runs >= kMostRareRuns ? 0 : as_double(times_[end - 1]) * kServedBefore;
      const bool serves_several = layout_.is_monotone || runs >= kMostRareRuns;
      std::vector<std::size_t> chosen = {--end};
      while (serves_several && end > 0 && as_double(times_[end - 1]) >= earliest) chosen.push_back(--end);
      std::ranges::reverse(chosen);
      for (Lineage lineage = Lineage::Same; !chosen.empty(); lineage = Lineage::Added) {
        if (lineage == Lineage::Added && ++added_runs > kMostRareRuns) break;
        sample(chosen, lineage);
        chosen.pop_back();
        std::erase_if(chosen, [this](std::size_t i) { return !untold_.contains(i); });
      }
    }
    tell();
    return std::move(found_);
  }

 private:
  void sample(const std::vector<std::size_t>& chosen, Lineage lineage) {
    std::vector<Time> times;
    times.reserve(chosen.size());
    for (const std::size_t i : chosen) times.push_back(times_[i]);
    const Window window(layout_, std::move(times), true);
    const Accumulators accumulators(window);
    const double cost = 4 * cost_;
    const std::uint64_t per_round = std::clamp<std::uint64_t>(
        session_.planned_samples(cost) / 50 / kLaneCount * kLaneCount, cost_ > 2000 ? 256 : 1024, 8192);
    const Tuned tuned =
        tune(window, per_round, chosen.back() >= first_seen_ ? 0.25 : 0.03, lineage, session_);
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
      return accumulators.outlooks(progress, [&](const Moments& hits) {
        Interval own = of_sparse_mean(hits, static_cast<double>(progress.samples),
                                      tuned.proposal.heaviest() / scale, confidence_);
        if (hits.sum > 0)
          own.upper += own.value * (2 * unseen(confidence_) *
                                    std::max(0.0, hits.squares / hits.sum / hits.sum - 1 / kAmpleEffective));
        return outlook_of({own.value * scale, own.lower * scale, own.upper * scale + lightest});
      });
    };
    Job job = accumulators.job(make_draw, std::nullopt, cost);
    job.purpose += fmt::format(" weighted {:.12g}", scale);
    job.lineage = lineage == Lineage::Same && tuned.is_deep ? Lineage::Changed : lineage;
    const Progress progress = session_.estimate(job, cost, [&](const Progress& so_far) {
      const std::vector<Moments> hits = accumulators.failures(so_far, End::Worst);
      const auto served =
          std::ranges::count_if(hits, [&](const Moments& each) { return is_served(each, hits.back()); });
      const std::vector<ProbabilityInterval> all = outlooks(so_far);
      return worst_error(std::span(all).last(static_cast<std::size_t>(served)));
    });
    const std::vector<Moments> hits = accumulators.failures(progress, End::Worst);
    const std::vector<ProbabilityInterval> found = outlooks(progress);
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      const auto [sum, squares] = hits[i];
      const bool can_tell =
          !tuned.is_in_doubt && is_served(hits[i], hits.back()) && sum * sum > kFewestEffective * squares;
      found_[chosen[i]] =
          can_tell || sum == 0 ? found[i] : widened(found[i], tuned.proposal.heaviest(), progress.samples);
      can_tell ? void(untold_.erase(chosen[i])) : void(untold_.insert(chosen[i]));
    }
  }

  [[nodiscard]] bool is_served(const Moments& hits, const Moments& last) const {
    return !layout_.is_monotone || hits.sum >= kLeastServedShare * last.sum;
  }

  /// Limits that need no good fit: Markov's inequality below, and room for a few of the heaviest weights
  /// above.
  [[nodiscard]] ProbabilityInterval widened(const ProbabilityInterval& outlook, double heaviest,
                                            std::uint64_t samples) const {
    const auto& [value, lower, upper] = outlook.failed;
    ProbabilityInterval wide =
        outlook_of({value, lower * ((1 - confidence_) / 2),
                    upper + heaviest * unseen(confidence_) / static_cast<double>(samples)});
    wide.best = outlook.best;
    return wide;
  }

  void tell() {
    Simulation& result = session_.result;
    session_.name_method("importance sampling");
    session_.note(
        "the limits of importance sampling hold only if its search has found the main ways to fail");
    if (untold_.empty()) return;
    session_.note(
        "importance sampling cannot tell how likely some failures are, so their limits are very wide");
    if (session_.request.relative_error && !result.is_short_of_precision && !result.cut_short_at)
      result.is_beyond_precision = true;
  }

  const Layout& layout_;
  const std::vector<Time>& times_;
  std::size_t first_seen_;
  double cost_, confidence_;
  Session& session_;
  std::vector<ProbabilityInterval> found_;
  std::set<std::size_t> untold_;  // The times of which it cannot tell.
};

}  // namespace

std::vector<ProbabilityInterval> sample_rare(const Layout& layout, const std::vector<Time>& times,
                                             std::size_t first_seen, double cost, Session& session) {
  return RareSampler(layout, times, first_seen, cost, session).run();
}

}  // namespace failtime::eval::sim

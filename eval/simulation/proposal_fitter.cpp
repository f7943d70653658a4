#include "eval/simulation/proposal_fitter.h"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>

#include "eval/simulation/timings.h"

namespace failtime::eval::sim {
namespace {

constexpr std::size_t kTuningRounds = 10, kDeepRounds = 5, kMostCuts = 2000, kMostKinds = 12;
/// No law picks a clock more surely than this, unless the true one does.
constexpr double kSurest = 0.98;

class ProposalFitter {
 public:
  ProposalFitter(const Window& window, std::uint64_t samples, double least_natural, Lineage lineage,
                 Session& session)
      : window_(window),
        truth_(window.natural.chances()),
        samples_(samples),
        least_natural_(least_natural),
        session_(session),
        probe_(window, session),
        lineage_(lineage),
        timings_(window) {
    pickers_.push_back(truth_);
    const double natural = std::reduce(truth_.begin(), truth_.end());
    const auto possible =
        static_cast<double>(std::ranges::count_if(truth_, [](double chance) { return chance > 0; }));
    for (double more = 1; more < 2 * (possible - natural); more *= 2) {
      pickers_.push_back(with_odds_for(natural + more));
      pickers_.push_back(raised([&](std::size_t /*clock*/) { return more / possible; }));
    }
    pickers_.push_back(raised([](std::size_t /*clock*/) { return kSurest; }));
    if (timings_.has_splits()) pickers_.push_back(with_survivors());
    squaring_ = pickers_.size();
    credits_.assign(squaring_, 1);
  }

  Tuned run() && {
    for (std::size_t round = 0; round < kTuningRounds; ++round) {
      session_.budget.report("searching for rare failures", static_cast<double>(round) / kTuningRounds);
      const Proposal proposal(window_, mixture(round + 4 < kTuningRounds ? 0.5 : 0.15));
      refit(proposal, sample(proposal));
    }
    const Tuned shallow = {Proposal(window_, mixture(guess_ > 0 ? 0.1 : 0.5)), guess_};
    return may_fail_deep(window_) ? deepen(shallow) : shallow;
  }

 private:
  using Cut = Proposal::Cut;
  /// The size of a cut, and the power of ten of its chance.
  using CutKind = std::pair<std::size_t, int>;

  void refit(const Proposal& proposal, std::vector<Hit> hits) {
    if (hits.empty()) return;
    learn(proposal, hits);
    timings_.learn(proposal, hits);
    find_cuts(hits);
    fit_to_cuts();
  }

  /// Tunes on with a focus on each design point. The failures that this finds also show what variance the
  /// shallow proposal really has, which its own samples cannot.
  Tuned deepen(const Tuned& shallow) {
    lineage_ = Lineage::Added;
    timings_.aim_at(find_design_points(window_, Proposal(window_, mixture(4)), guess_, probe_,
                                       session_.runner.new_stream(lineage_)));
    if (timings_.points().empty()) return shallow;
    for (const DesignPoint& point : timings_.points()) {
      if (!point.cut.empty() && chance_of(point.cut) > 1e-290) cuts_.try_emplace(point.cut, 0);
    }
    ExtendedDouble deep_squares = 0;
    ExtendedDouble shallow_squares = 0;
    Proposal::Credits credits;
    for (std::size_t round = 0; round < kDeepRounds; ++round) {
      const Proposal proposal(window_, mixture(0.15));
      std::vector<Hit> hits = sample(proposal);
      for (const Hit& hit : round + 2 < kDeepRounds ? std::span<const Hit>() : hits) {
        deep_squares += ExtendedDouble(hit.weight) * hit.weight;
        shallow_squares += ExtendedDouble(hit.weight) * shallow.proposal.weigh(hit.lives, credits);
      }
      refit(proposal, std::move(hits));
    }
    if (!deep_squares.is_zero() && shallow_squares < deep_squares * 2) return shallow;
    return {Proposal(window_, mixture(0.1)), guess_, true,
            deep_squares.is_zero() || timings_.lonely_share() > 0.2};
  }

  template <class Wish>
  [[nodiscard]] std::vector<double> raised(Wish wish) const {
    std::vector<double> chances = truth_;
    for (std::size_t clock = 0; clock < chances.size(); ++clock) {
      if (chances[clock] > 0) chances[clock] = std::max(chances[clock], std::min(kSurest, wish(clock)));
    }
    return chances;
  }

  /// All odds are multiplied alike, until so many clocks are expected to run out.
  [[nodiscard]] std::vector<double> with_odds_for(double expected) const {
    std::vector<double> chances;
    for (double log_factor = 350, step = 175; step > 0.01; step /= 2) {
      const double factor = std::exp(log_factor);
      chances =
          raised([&](std::size_t clock) { return 1 / (1 + (1 - truth_[clock]) / (truth_[clock] * factor)); });
      log_factor += std::reduce(chances.begin(), chances.end()) < expected ? step : -step;
    }
    return chances;
  }

  /// An order may need a life that is nearly sure to end to outlast the window.
  [[nodiscard]] std::vector<double> with_survivors() const {
    std::vector<double> chances = raised([](std::size_t /*clock*/) { return 0.5; });
    for (std::size_t clock = 0; clock < chances.size(); ++clock) {
      if (window_.layout.places[clock].module != Layout::kNoModule && truth_[clock] < 1)
        chances[clock] = std::min(chances[clock], 0.5);
    }
    return chances;
  }

  [[nodiscard]] double chance_of(const Cut& cut) const {
    double chance = 1;
    for (const std::uint32_t clock : cut) chance *= truth_[clock];
    return chance;
  }

  /// A share goes to the search, evenly; the rest to what has found failures, and to the cuts by their
  /// chances.
  [[nodiscard]] Proposal::Mixture mixture(double searching) const {
    Proposal::Mixture result = timings_.mixture();
    result.pickers = pickers_;
    double all_credit = std::reduce(credits_.begin(), credits_.end());
    double all_chance = 0;
    for (const auto& [cut, credit] : cuts_) {
      all_credit += credit;
      all_chance += chance_of(cut);
    }
    for (std::size_t part = 0; part < pickers_.size(); ++part) {
      const double earned = part < credits_.size() ? credits_[part] / all_credit : 0;
      result.shares.push_back(searching / static_cast<double>(pickers_.size()) +
                              (part < squaring_ ? 0 : 0.03) + 0.6 * earned);
    }
    for (const auto& [cut, credit] : cuts_) {
      result.cuts.push_back(cut);
      result.shares.push_back(0.6 * credit / all_credit + 0.2 * chance_of(cut) / all_chance);
    }
    const std::vector<double> point_shares = timings_.point_shares();
    for (std::size_t i = 0; i < point_shares.size(); ++i) {
      const Cut& cut = timings_.points()[i].cut;
      const auto place = std::ranges::lower_bound(result.cuts, cut);
      if (place != result.cuts.end() && *place == cut)
        result.shares[pickers_.size() + static_cast<std::size_t>(place - result.cuts.begin())] +=
            0.4 * point_shares[i];
    }
    result.shares.front() +=
        least_natural_ / (1 - least_natural_) * std::reduce(result.shares.begin(), result.shares.end());
    return result;
  }

  std::vector<Hit> sample(const Proposal& proposal) {
    const Stream stream = session_.runner.new_stream(lineage_);
    std::vector<Hit> hits;
    std::vector<std::vector<Life>> batch(kLaneCount);
    for (std::uint64_t first = 0; first < samples_; first += kLaneCount) {
      for (std::size_t lane = 0; lane < kLaneCount; ++lane) {
        Random random(stream, first + lane);
        proposal.draw(random, batch[lane]);
      }
      for (Lanes failed = probe_.find_failed(batch); failed != 0; failed &= failed - 1) {
        Hit& hit = hits.emplace_back(Hit{batch[static_cast<std::size_t>(std::countr_zero(failed))], 0, {}});
        hit.weight = proposal.weigh(hit.lives, hit.credits);
        if (hit.weight < 1e-300) hits.pop_back();
      }
    }
    return hits;
  }

  /// One step of expectation and maximisation for the shares, and the cross-entropy fit of a picker.
  void learn(const Proposal& proposal, const std::vector<Hit>& hits) {
    double total = 0;
    for (const Hit& hit : hits) total += hit.weight;
    guess_ = total / static_cast<double>(samples_);
    credits_.assign(pickers_.size(), 0);
    for (auto& [cut, credit] : cuts_) credit = 0;
    std::vector<double> picked(truth_.size());
    for (const Hit& hit : hits) {
      const double share = hit.weight / total;
      double all = 0;
      for (const auto& [part, ratio] : hit.credits) all += ratio;
      for (const auto& [part, ratio] : hit.credits)
        (part < pickers_.size() ? credits_[part] : cuts_[proposal.mixture().cuts[part - pickers_.size()]]) +=
            share * ratio / all;
      for (const Life& life : hit.lives) picked[life.clock] += share;
    }
    pickers_.resize(squaring_);
    pickers_.push_back(raised([&](std::size_t clock) { return picked[clock]; }));
    // The walks let all likely lives end, though an order may be served better by one that does not.
    for (std::size_t clock = 0; clock < truth_.size() && !timings_.points().empty(); ++clock) {
      if (truth_[clock] > 0.5 && truth_[clock] < 1)
        pickers_.back()[clock] = std::clamp(picked[clock], 0.1, 0.7);
    }
  }

  /// Takes failures that no known cut explains, and the heaviest, and drops their clocks while they still
  /// fail.
  void find_cuts(std::vector<Hit>& hits) {
    std::ranges::stable_sort(hits, std::greater{}, &Hit::weight);
    const auto is_new = [this](const Hit& hit) { return hit.credits.size() == credits_.size(); };
    std::ranges::stable_partition(std::span(hits).subspan(std::min(hits.size(), kLaneCount / 2)), is_new);
    Random random(session_.runner.new_stream(lineage_), 0);
    for (std::size_t done = 0, work = 0; done < hits.size() && work < 2 * samples_; done += kLaneCount) {
      std::vector<std::vector<Life>> batch;
      for (Hit& hit : std::span(hits).subspan(done, std::min(kLaneCount, hits.size() - done))) {
        // The least likely are tried first.
        std::vector<Life>& lives = batch.emplace_back(std::move(hit.lives));
        shuffle(lives, random);
        std::ranges::stable_sort(lives, {}, [this](const Life& life) { return truth_[life.clock]; });
      }
      work += probe_.shrink(batch, 4 * samples_);
      for (const std::vector<Life>& lives : batch) note_cut(lives);
    }
    std::vector<std::pair<double, Cut>> ranked;
    ranked.reserve(cuts_.size());
    for (const auto& [cut, credit] : cuts_) ranked.emplace_back(-chance_of(cut), cut);
    std::ranges::sort(ranked);
    for (const auto& [order, cut] : ranked | std::views::drop(kMostCuts)) cuts_.erase(cut);
  }

  void note_cut(std::span<const Life> lives) {
    Cut cut;
    cut.reserve(lives.size());
    for (const Life& life : lives) cut.push_back(life.clock);
    std::ranges::sort(cut);
    if (!cut.empty() && chance_of(cut) > 1e-290) cuts_.try_emplace(std::move(cut), 0);
  }

  /// One picker mixes the members of the cuts anew; two more look where no cut has been found.
  void fit_to_cuts() {
    double all = 0;
    for (const auto& [cut, credit] : cuts_) all += chance_of(cut);
    std::vector<double> marginals(truth_.size());
    for (const auto& [cut, credit] : cuts_) {
      for (const std::uint32_t clock : cut) marginals[clock] += chance_of(cut) / all;
    }
    pickers_.push_back(raised([&](std::size_t clock) { return marginals[clock]; }));
    for (const double elsewhere : {0.3, 0.9})
      pickers_.push_back(raised([&](std::size_t clock) { return marginals[clock] > 0 ? 0 : elsewhere; }));
    fit_to_kinds();
  }

  /// A way to fail may have too many cuts to find them all, as a vote has. So each kind of cut gets a picker,
  /// in which the members of the known ones share their part with all clocks of the same chance.
  void fit_to_kinds() {
    std::map<CutKind, double> earned;
    for (std::size_t i = 0; i < kinds_.size(); ++i) earned[kinds_[i]] = credits_[pickers_.size() + i];
    std::map<CutKind, std::vector<const Cut*>> kinds;
    for (const auto& [cut, credit] : cuts_)
      kinds[{cut.size(), static_cast<int>(std::floor(std::log10(chance_of(cut))))}].push_back(&cut);
    kinds_.clear();
    for (const auto& [kind, cuts] : kinds) kinds_.push_back(kind);
    std::ranges::stable_sort(kinds_, std::greater{}, [&](const CutKind& kind) {
      return std::max(earned[kind] * guess_,
                      static_cast<double>(kinds[kind].size()) * std::pow(10.0, kind.second));
    });
    kinds_.resize(std::min(kinds_.size(), kMostKinds));
    credits_.resize(pickers_.size());
    for (const CutKind& kind : kinds_) {
      pickers_.push_back(picker_like(kinds[kind]));
      credits_.push_back(earned[kind]);
    }
  }

  [[nodiscard]] std::vector<double> picker_like(std::span<const Cut* const> cuts) const {
    const auto count = static_cast<double>(cuts.size());
    std::vector<double> own(truth_.size());
    for (const Cut* cut : cuts) {
      for (const std::uint32_t clock : *cut) own[clock] += 1 / count;
    }
    std::map<double, std::pair<double, double>> alike;  // For each chance: the sum of those, and how many.
    for (std::size_t clock = 0; clock < truth_.size(); ++clock) {
      alike[truth_[clock]].first += own[clock];
      ++alike[truth_[clock]].second;
    }
    const double trust = (count - 1) / (count + 500);
    return raised([&](std::size_t clock) {
      const auto [sum, members] = alike.at(truth_[clock]);
      return std::lerp(sum / members, own[clock], trust);
    });
  }

  const Window& window_;
  const std::vector<double>& truth_;
  std::uint64_t samples_;
  double least_natural_, guess_ = 0;
  Session& session_;
  Probe probe_;
  Lineage lineage_;
  Timings timings_;
  std::vector<std::vector<double>> pickers_;
  std::size_t squaring_;  // So many pickers are fixed.
  std::vector<double> credits_;
  std::map<Cut, double> cuts_;
  std::vector<CutKind> kinds_;  // Those of the last pickers.
};

}  // namespace

Tuned tune(const Window& window, std::uint64_t samples_per_round, double least_natural, Lineage lineage,
           Session& session) {
  return ProposalFitter(window, samples_per_round, least_natural, lineage, session).run();
}

}  // namespace failtime::eval::sim

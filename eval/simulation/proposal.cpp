#include "eval/simulation/proposal.h"

#include <algorithm>
#include <numeric>

#include "base/narrow.h"

namespace failtime::eval::sim {
namespace {

constexpr double kEarlyTilt = -6;

}  // namespace

Proposal::Proposal(const Window& window, Mixture mixture) : window_(window), mixture_(std::move(mixture)) {
  const std::vector<double>& truth = window.natural.chances();
  for (const std::vector<double>& chances : mixture_.pickers) {
    Tilted& tilted = pickers_.emplace_back(Tilted{Picker(chances), 0, std::vector<double>(truth.size())});
    for (std::size_t clock = 0; clock < truth.size(); ++clock) {
      if (chances[clock] == truth[clock]) continue;
      const double log_miss = std::log1p(-chances[clock]) - std::log1p(-truth[clock]);
      tilted.log_base += log_miss;
      tilted.log_gain[clock] = std::log(chances[clock]) - std::log(truth[clock]) - log_miss;
    }
  }
  cuts_from_.resize(truth.size());
  for (const Cut& cut : mixture_.cuts) {
    cuts_from_[cut.front()].push_back(narrow(cut_chances_.size()));
    double& chance = cut_chances_.emplace_back(1);
    for (const std::uint32_t clock : cut) chance *= truth[clock];
  }
  std::partial_sum(mixture_.shares.begin(), mixture_.shares.end(), std::back_inserter(share_sums_));
  for (double& share : mixture_.shares) share /= share_sums_.back();
}

/// Outside the dynamic modules it makes no difference when in the window a clock runs out.
double Proposal::tilt_of(std::size_t timing, std::uint32_t clock) const {
  if (timing == 0 || window_.layout.places[clock].module == Layout::kNoModule) return 0;
  return timing == 1 ? kEarlyTilt : mixture_.tilts[clock];
}

void Proposal::draw(Random& random, std::vector<Life>& lives) const {
  const auto part = static_cast<std::size_t>(
      std::ranges::lower_bound(share_sums_, random.uniform() * share_sums_.back()) - share_sums_.begin());
  pickers_[part < pickers_.size() ? part : 0].picker.pick(random, lives);
  if (part >= pickers_.size()) {
    for (const std::uint32_t clock : mixture_.cuts[part - pickers_.size()]) {
      const auto place = std::ranges::lower_bound(lives, clock, {}, &Life::clock);
      if (place == lives.end() || place->clock != clock) lives.insert(place, {clock, random.uniform()});
    }
  }
  const std::vector<double>& shares = mixture_.timing_shares;
  std::size_t timing = 0;
  for (double choice = random.uniform(); timing + 1 < shares.size() && choice >= shares[timing]; ++timing)
    choice -= shares[timing];
  if (timing >= first_focus()) {
    mixture_.foci[timing - first_focus()].move(lives);
    return;
  }
  if (timing >= kFirstSplit) {
    (*mixture_.splits)[timing - kFirstSplit].move(lives);
    return;
  }
  for (Life& life : lives) {
    if (const double tilt = tilt_of(timing, life.clock); tilt != 0)
      life.age = std::log1p(life.age * std::expm1(tilt)) / tilt;
  }
}

double Proposal::credit_of(std::size_t timing, std::span<const Life> lives) const {
  double credit = mixture_.timing_shares[timing];
  if (timing == 0) return credit;
  if (timing >= first_focus()) return credit * mixture_.foci[timing - first_focus()].ratio(lives);
  if (timing >= kFirstSplit) return credit * (*mixture_.splits)[timing - kFirstSplit].ratio(lives);
  for (const Life& life : lives) {
    if (const double tilt = tilt_of(timing, life.clock); tilt != 0)
      credit *= tilt * std::exp(tilt * life.age) / std::expm1(tilt);
  }
  return credit;
}

double Proposal::weigh(std::span<const Life> lives, Credits& credits) const {
  credits.clear();
  for (std::size_t part = 0; part < pickers_.size(); ++part) {
    double log_ratio = pickers_[part].log_base;
    for (const Life& life : lives) log_ratio += pickers_[part].log_gain[life.clock];
    credits.emplace_back(part, mixture_.shares[part] * std::exp(std::min(log_ratio, 700.0)));
  }
  for (std::size_t i = 0; i < lives.size(); ++i) {
    for (const std::uint32_t cut : cuts_from_[lives[i].clock]) {
      if (std::ranges::includes(lives.subspan(i), mixture_.cuts[cut], {}, &Life::clock))
        credits.emplace_back(pickers_.size() + cut,
                             mixture_.shares[pickers_.size() + cut] / cut_chances_[cut]);
    }
  }
  double of_set = 0;
  for (const auto& [part, ratio] : credits) of_set += ratio;
  double of_timing = 0;
  for (std::size_t timing = 0; timing < mixture_.timing_shares.size(); ++timing)
    of_timing += credit_of(timing, lives);
  return 1 / (of_set * of_timing);
}

}  // namespace failtime::eval::sim

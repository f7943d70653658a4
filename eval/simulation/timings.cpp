#include "eval/simulation/timings.h"

#include <algorithm>
#include <numeric>

namespace failtime::eval::sim {

Timings::Timings(const Window& window)
    : order_matters_(!window.layout.modules.empty()),
      tilts_(window.natural.chances().size()),
      splits_(std::make_shared<std::vector<Split>>(find_splits(window))),
      credits_(Proposal::kFirstSplit + splits_->size()) {}

void Timings::learn(const Proposal& proposal, std::span<const Hit> hits) {
  fit_tilts(hits);
  if (has_splits() || !points_.empty()) credit(proposal, hits);
  is_fitted_ = true;
}

Proposal::Mixture Timings::mixture() const {
  Proposal::Mixture result = {{}, {}, {}, tilts_, splits_, points_.empty() ? shares() : with_foci(shares())};
  for (const DesignPoint& point : points_) result.foci.push_back(point.focus);
  return result;
}

void Timings::aim_at(std::vector<DesignPoint> points) {
  points_ = std::move(points);
  point_credits_ = point_shares();
  std::ranges::fill(credits_, 0);
}

std::vector<double> Timings::point_shares() const {
  double all = 0;
  for (const DesignPoint& point : points_) all += point.chance;
  std::vector<double> result;
  result.reserve(points_.size());
  for (const DesignPoint& point : points_)
    result.push_back(0.7 * point.chance / all + 0.3 / static_cast<double>(points_.size()));
  return result;
}

double Timings::all_credit() const {
  return std::reduce(credits_.begin(), credits_.end()) +
         std::reduce(point_credits_.begin(), point_credits_.end());
}

double Timings::lonely_share() const {
  double lonely = 0;
  for (std::size_t i = 0; i < points_.size(); ++i) lonely += points_[i].is_lonely ? point_credits_[i] : 0;
  return lonely / all_credit();
}

std::vector<double> Timings::with_foci(std::vector<double> others) const {
  const double all = all_credit();
  const double kept = 0.15 + 0.55 * std::reduce(credits_.begin(), credits_.end()) / all;
  for (double& share : others) share *= kept;
  const std::vector<double> sure = point_shares();
  for (std::size_t i = 0; i < points_.size(); ++i)
    others.push_back(0.3 * sure[i] + 0.55 * point_credits_[i] / all);
  return others;
}

void Timings::fit_tilts(std::span<const Hit> hits) {
  double total = 0;
  for (const Hit& hit : hits) total += hit.weight;
  std::vector<double> picked(tilts_.size());
  std::vector<double> squares(tilts_.size());
  std::vector<double> places(tilts_.size());
  for (const Hit& hit : hits) {
    const double share = hit.weight / total;
    for (const auto& [clock, place] : hit.lives) {
      picked[clock] += share;
      squares[clock] += share * share;
      places[clock] += share * place;
    }
  }
  for (std::size_t clock = 0; clock < tilts_.size(); ++clock) {
    if (squares[clock] == 0) continue;
    // The tilt whose mean is that of the failures, by a rational fit, and held back while few have been seen.
    const double seen = picked[clock] * picked[clock] / squares[clock];
    const double lean = (2 * places[clock] / picked[clock] - 1) * seen / (seen + 3);
    tilts_[clock] = std::fabs(lean) < 0.01
                        ? 0
                        : std::clamp(2 * lean * (3 - lean * lean) / (1 - lean * lean), -100.0, 30.0);
  }
}

void Timings::credit(const Proposal& proposal, std::span<const Hit> hits) {
  std::ranges::fill(credits_, 0);
  std::ranges::fill(point_credits_, 0);
  std::vector<double> own(proposal.mixture().timing_shares.size());
  for (const Hit& hit : hits) {
    for (std::size_t timing = 0; timing < own.size(); ++timing)
      own[timing] = proposal.credit_of(timing, hit.lives);
    const double all = std::reduce(own.begin(), own.end());
    for (std::size_t timing = 0; timing < own.size(); ++timing)
      (timing < credits_.size() ? credits_[timing] : point_credits_[timing - credits_.size()]) +=
          hit.weight * (own[timing] / all);
  }
}

/// With splits, they get a part evenly, and a larger part goes to whichever timings have found failures.
std::vector<double> Timings::shares() const {
  if (!order_matters_) return {1};
  std::vector<double> result = is_fitted_ ? std::vector{0.3, 0.1, 0.6} : std::vector{0.5, 0.5, 0.0};
  if (!has_splits()) return result;
  result.resize(credits_.size(), 1 / static_cast<double>(splits_->size()));
  const double all = std::reduce(credits_.begin(), credits_.end());
  for (std::size_t timing = 0; all > 0 && timing < result.size(); ++timing)
    result[timing] += 2 * credits_[timing] / all;
  const double sum = std::reduce(result.begin(), result.end());
  for (double& share : result) share /= sum;
  return result;
}

}  // namespace failtime::eval::sim

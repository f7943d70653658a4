#include "eval/simulation/split.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

namespace failtime::eval::sim {
namespace {

constexpr std::size_t kMostSplits = 40;
/// Beyond these, the weights would leave the range of a double, or it has too few places left.
constexpr double kFirstPlace = 1e-100, kLastPlace = 1 - 1e-13;
constexpr std::array kTellingPlaces = {0.1,      0.5,      0.9,      0.99,      1 - 1e-3,
                                       1 - 1e-4, 1 - 1e-6, 1 - 1e-8, 1 - 1e-10, 1 - 1e-12};

std::vector<double> find_telling_ages(const Window& window) {
  const Layout& layout = window.layout;
  std::set<double> ages;
  for (std::uint32_t clock = 0; clock < layout.clocks.size(); ++clock) {
    const double chance = window.natural.chances()[clock];
    if (layout.places[clock].module == Layout::kNoModule || chance == 0 ||
        layout.age_of(clock, 0.99 * chance) >= 0.95 * window.horizon)
      continue;
    for (const double place : kTellingPlaces) ages.insert(layout.age_of(clock, place * chance));
  }
  std::erase_if(ages, [&](double age) { return !std::isnormal(age) || age > window.horizon; });
  return {ages.begin(), ages.end()};
}

/// 0 for the clocks outside the dynamic modules, whose timing makes no difference.
std::vector<double> places_at(const Window& window, double age) {
  const Rational time = Rational::parse(fmt::format("{}", age)).value();
  const std::vector<Probability<ExtendedDouble>> chances = window.layout.chances_at(time);
  std::vector<double> places(chances.size());
  for (std::size_t clock = 0; clock < places.size(); ++clock) {
    const double whole = window.natural.chances()[clock];
    if (window.layout.places[clock].module != Layout::kNoModule && whole > 0)
      places[clock] = std::min(1.0, static_cast<double>(chances[clock].failed) / whole);
  }
  return places;
}

}  // namespace

Split::Split(const std::vector<double>& starts, const std::vector<double>& ends) : stretches_(starts.size()) {
  for (std::size_t clock = 0; clock < starts.size(); ++clock) {
    if (ends[clock] > kFirstPlace && starts[clock] < kLastPlace)
      stretches_[clock] = {starts[clock], ends[clock]};
  }
}

double Split::Stretch::chance_of_early(double least) const {
  return std::clamp((start + end) / 2, least, 1 - least);
}

/// Among many clocks, about two are sent to their unlikely side.
double Split::least_chance(std::span<const Life> lives) const {
  const auto count =
      std::ranges::count_if(lives, [this](const Life& life) { return !stretches_[life.clock].is_whole(); });
  return 2 / std::max(4.0, static_cast<double>(count));
}

void Split::move(std::span<Life> lives) const {
  const double least = least_chance(lives);
  for (auto& [clock, place] : lives) {
    const Stretch& stretch = stretches_[clock];
    if (stretch.is_whole()) continue;
    const double early = stretch.chance_of_early(least);
    place = place < early ? place / early * stretch.end
                          : std::lerp(stretch.start, 1, (place - early) / (1 - early));
    place = std::min(place, std::nextafter(1.0, 0.0));
  }
}

double Split::ratio(std::span<const Life> lives) const {
  const double least = least_chance(lives);
  double product = 1;
  for (const auto& [clock, place] : lives) {
    const Stretch& stretch = stretches_[clock];
    const double early = stretch.chance_of_early(least);
    const double density = (place <= stretch.end ? early / stretch.end : 0) +
                           (place >= stretch.start ? (1 - early) / (1 - stretch.start) : 0);
    product = std::min(product * density, 1e200);
  }
  return product;
}

std::vector<Split> find_splits(const Window& window) {
  const std::vector<double> ages = find_telling_ages(window);
  std::vector<Split> splits;
  std::vector<double> starts(window.layout.clocks.size());
  const std::size_t count = std::min(ages.size(), kMostSplits);
  for (std::size_t i = 1; i <= count; ++i) {
    std::vector<double> ends = places_at(window, ages[i * ages.size() / count - 1]);
    splits.emplace_back(starts, ends);
    starts = std::move(ends);
  }
  return splits;
}

}  // namespace failtime::eval::sim

#include "eval/simulation/window.h"

#include <algorithm>

#include "base/narrow.h"

namespace failtime::eval::sim {
namespace {

std::vector<double> failing_by(const Layout& layout, const Time& time) {
  std::vector<double> chances;
  chances.reserve(layout.clocks.size());
  for (const Probability<ExtendedDouble>& chance : layout.chances_at(time))
    chances.push_back(std::min(1.0, static_cast<double>(chance.failed)));
  return chances;
}

}  // namespace

Picker::Picker(std::vector<double> chances) : chances_(std::move(chances)) {
  double expected = 0;
  for (const double chance : chances_) expected += chance;
  if (4 * expected > static_cast<double>(chances_.size())) return;
  hazards_ = {0};
  for (const double chance : chances_)
    hazards_.push_back(hazards_.back() + std::min(50.0, -std::log1p(-chance)));
  none_ = std::exp(-hazards_.back());
}

void Picker::pick(Random& random, std::vector<Life>& lives) const {
  lives.clear();
  if (hazards_.empty()) {
    // Without a branch, which could not be predicted.
    lives.resize(chances_.size());
    std::size_t picked = 0;
    for (std::uint32_t clock = 0; clock < chances_.size(); ++clock) {
      const double draw = random.uniform();
      lives[picked] = {clock, draw / chances_[clock]};
      picked += static_cast<std::size_t>(draw < chances_[clock]);
    }
    lives.resize(picked);
    return;
  }
  const double first = random.uniform();
  if (first < none_) return;
  for (double reach = -std::log(first); reach < hazards_.back();) {
    const auto past = std::ranges::upper_bound(hazards_, reach);
    lives.push_back({narrow(static_cast<std::size_t>(past - hazards_.begin() - 1)), random.uniform()});
    reach = *past + random.exponential();
  }
}

Window::Window(const Layout& sampled, std::vector<Time> asked, bool has_end)
    : layout(sampled),
      times(std::move(asked)),
      horizon(has_end ? as_double(times.back()) : HUGE_VAL),
      natural({}) {
  std::vector<double> most = failing_by(layout, has_end ? times.back() : Time());
  const bool all_age = std::ranges::all_of(
      layout.places, [](const Layout::Place& place) { return place.quantile != nullptr; });
  for (const Time& time : times) {
    layout.budget.check();
    moments.push_back(as_double(time));
    const std::vector<double>& now =
        chances.emplace_back(all_age ? std::vector<double>() : failing_by(layout, time));
    for (std::size_t clock = 0; clock < now.size(); ++clock) most[clock] = std::max(most[clock], now[clock]);
  }
  natural = Picker(std::move(most));
}

}  // namespace failtime::eval::sim

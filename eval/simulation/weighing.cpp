#include "eval/simulation/weighing.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>

#include "eval/simulation/session.h"

namespace failtime::eval::sim {

Draw natural_draw(const Window& window) {
  return [&window](Random& random, std::vector<Life>& lives) {
    window.natural.pick(random, lives);
    window.add_ages(lives);
    return 1.0;
  };
}

/// A failure that lasts is entered at the first time only.
void Accumulators::enter(Trial& trial, End end, std::span<const double> weights, std::optional<double> unit,
                         std::span<double> sums) const {
  const auto add = [&](std::size_t place, double value) {
    sums[2 * place] += value;
    sums[2 * place + 1] += value * value;
  };
  const std::vector<double>& moments = window_.moments;
  if (!window_.layout.is_monotone || (moments.size() == 1 && !unit)) {
    for (std::size_t i = 0; i < moments.size(); ++i) {
      for (Lanes failed = trial.failed_at(end, moments[i], window_.chances[i]); failed != 0;
           failed &= failed - 1)
        add(i, weights[static_cast<std::size_t>(std::countr_zero(failed))]);
    }
    return;
  }
  const std::array<double, kLaneCount> times = trial.failure_times(end);
  for (std::size_t lane = 0; lane < weights.size(); ++lane) {
    if (times[lane] == HUGE_VAL) {
      ++sums.back();
      continue;
    }
    const auto first =
        static_cast<std::size_t>(std::ranges::lower_bound(moments, times[lane]) - moments.begin());
    if (first < moments.size()) add(first, weights[lane]);
    if (unit) add(moments.size(), times[lane] / *unit);
  }
}

Job Accumulators::job(const std::function<Draw()>& make_draw, std::optional<double> unit, double cost) const {
  const auto make_worker = [this, make_draw, unit]() -> Worker {
    return [this, unit, draw = make_draw(), trial = std::make_shared<Trial>(window_.layout, window_.horizon),
            lives = std::vector<Life>()](Stream stream, std::uint64_t first, std::size_t count,
                                         std::span<double> sums) mutable {
      std::array<double, kLaneCount> weights{};
      for (std::size_t done = 0; done < count; done += kLaneCount) {
        const std::size_t lanes = std::min(kLaneCount, count - done);
        trial->clear();
        for (std::size_t lane = 0; lane < lanes; ++lane) {
          Random random(stream, first + done + lane);
          weights[lane] = draw(random, lives);
          trial->add(lives);
        }
        enter(*trial, End::Worst, std::span(weights).first(lanes), unit, sums.first(side_));
        if (has_choices_) enter(*trial, End::Best, std::span(weights).first(lanes), unit, sums.last(side_));
      }
    };
  };
  return {2 * side_, block_for(cost), make_worker, &window_.layout.system,
          fmt::format("window {} {:.12g} {}", window_.horizon, unit.value_or(0),
                      fmt::join(window_.moments, " "))};
}

std::vector<Moments> Accumulators::failures(const Progress& progress, End end) const {
  const std::span<const double> sums = side_of(progress, end);
  std::vector<Moments> failures;
  Moments so_far;
  for (std::size_t i = 0; i < window_.times.size(); ++i) {
    if (!window_.layout.is_monotone) so_far = {};
    so_far = failures.emplace_back(Moments{so_far.sum + sums[2 * i], so_far.squares + sums[2 * i + 1]});
  }
  return failures;
}

std::vector<ProbabilityInterval> Accumulators::outlooks(
    const Progress& progress, const std::function<ProbabilityInterval(const Moments&)>& judge) const {
  const std::vector<Moments> best = failures(progress, End::Best);
  std::vector<ProbabilityInterval> outlooks;
  for (const Moments& worst : failures(progress, End::Worst)) {
    const Moments& other = best[outlooks.size()];
    outlooks.push_back(std::fabs(other.sum - worst.sum) <= 1e-12 * worst.sum
                           ? judge(worst)
                           : spanning(judge(worst), judge(other)));
  }
  return outlooks;
}

Moments Accumulators::lifetimes(const Progress& progress, End end) const {
  const std::span<const double> sums = side_of(progress, end).last(3);
  return {sums[0], sums[1]};
}

bool Accumulators::never_failed(const Progress& progress, End end) const {
  return side_of(progress, end).back() > 0;
}

}  // namespace failtime::eval::sim

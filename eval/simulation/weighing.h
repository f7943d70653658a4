#pragma once

#include <functional>

#include "eval/simulation/interval.h"
#include "eval/simulation/runner.h"
#include "eval/simulation/trial.h"
#include "eval/simulation/window.h"

namespace failtime::eval::sim {

/// Draws the clocks of a sample that run out within a window, with their ages, and returns the sample's
/// weight.
using Draw = std::function<double(Random& random, std::vector<Life>& lives)>;

/// Where the sums of a run over a window stand, for each end: the weights of the failures at each time with
/// their squares, and then the times of failure with their squares, and how many are infinite.
class Accumulators {
 public:
  explicit Accumulators(const Window& window)
      : window_(window), side_(2 * window.times.size() + 3), has_choices_(window.layout.may_have_choices) {}

  /// `make_draw` is called for each thread. `unit` is the order of magnitude of the times of failure, if they
  /// are wanted.
  [[nodiscard]] Job job(const std::function<Draw()>& make_draw, std::optional<double> unit,
                        double cost) const;

  [[nodiscard]] std::vector<Moments> failures(const Progress& progress, End end) const;
  /// For each time, with limits that hold for both ends.
  [[nodiscard]] std::vector<ProbabilityInterval> outlooks(
      const Progress& progress, const std::function<ProbabilityInterval(const Moments&)>& judge) const;
  [[nodiscard]] Moments lifetimes(const Progress& progress, End end) const;
  [[nodiscard]] bool never_failed(const Progress& progress, End end) const;

 private:
  void enter(Trial& trial, End end, std::span<const double> weights, std::optional<double> unit,
             std::span<double> sums) const;
  [[nodiscard]] std::span<const double> side_of(const Progress& progress, End end) const {
    return std::span(progress.sums).subspan(end == End::Best && has_choices_ ? side_ : 0, side_);
  }

  const Window& window_;
  std::size_t side_;
  bool has_choices_;
};

/// As the laws have it.
[[nodiscard]] Draw natural_draw(const Window& window);

}  // namespace failtime::eval::sim

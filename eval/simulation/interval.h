#pragma once

#include <optional>
#include <span>
#include <string>

#include "numeric/real.h"

namespace failtime::eval::sim {

/// An estimate with its confidence interval.
struct Interval {
  ExtendedDouble value, lower, upper;

  /// Its longer arm, over the value. Infinite if the value is 0 and might not be.
  [[nodiscard]] double relative_error() const;
};

/// Of an element at one time. The two add up to 1, but each keeps its own digits.
struct ProbabilityInterval {
  Interval failed, working;
  /// If the order of dependencies matters. The values above are then for the worst.
  std::optional<Probability<ExtendedDouble>> best{};
};

[[nodiscard]] ProbabilityInterval outlook_of(const Interval& failed);
[[nodiscard]] ProbabilityInterval known_outlook(const Probability<ExtendedDouble>& chance);
/// An interval that holds for every order between the two.
[[nodiscard]] ProbabilityInterval spanning(ProbabilityInterval worst, const ProbabilityInterval& best);

/// The largest relative error of their failures.
[[nodiscard]] double worst_error(std::span<const ProbabilityInterval> outlooks);

/// Sums over samples.
struct Moments {
  double sum = 0, squares = 0;
};

[[nodiscard]] double normal_quantile(double confidence);
/// How many events may be expected where none was seen.
[[nodiscard]] inline double unseen(double confidence) { return -std::log((1 - confidence) / 2); }

/// By Clopper and Pearson.
[[nodiscard]] ProbabilityInterval of_count(double hits, double samples, double confidence);
/// By Student's law.
[[nodiscard]] Interval of_mean(const Moments& moments, double samples, double confidence);
/// A time of the order of the finite ones, by which they can be divided before they are squared.
[[nodiscard]] double unit_of(std::span<const double> times);
/// Of lifetimes in that unit.
[[nodiscard]] Interval mean_lifetime(const Moments& moments, bool has_infinite, double samples, double unit,
                                     double confidence);
/// For values that are mostly 0: with room above for some more of their usual size, or of `unit` if none was
/// seen.
[[nodiscard]] Interval of_sparse_mean(const Moments& moments, double samples, double unit, double confidence);

}  // namespace failtime::eval::sim

#pragma once

#include <vector>

#include "eval/simulation/interval.h"
#include "eval/simulation/lanes.h"
#include "eval/simulation/layout.h"
#include "eval/simulation/runner.h"

namespace failtime::eval::sim {

/// An independent input of static logic.
struct Leaf {
  NodeId node;
  Probability<ExtendedDouble> chance;
};

/// For each leaf of a monotone layout, whether its failure alone fails the top.
[[nodiscard]] std::vector<bool> find_vital(const Layout& layout, std::span<const Leaf> leaves);

/// Sampling of static logic at one time, stratified by the number of failed leaves. Vital leaves, and the
/// strata whose outcome is known, are taken by formula. The others get samples in proportion to their
/// probabilities.
class Strata {
 public:
  /// Throws an `EngineError` if the leaves have too many different chances.
  Strata(const Layout& layout, std::span<const Leaf> leaves, const std::vector<bool>& is_vital,
         std::uint64_t samples);

  [[nodiscard]] bool needs_samples() const { return !strata_.empty(); }
  [[nodiscard]] Job job(double cost) const;
  /// By a percentile bootstrap within each stratum, with room for what a stratum may not have shown.
  [[nodiscard]] ProbabilityInterval outlook(const Progress& progress, Stream stream, double confidence) const;

 private:
  struct Group {
    std::vector<NodeId> nodes;
    std::vector<ExtendedDouble> counts;   ///< The chance of each number of failures in it.
    std::vector<ExtendedDouble> onwards;  ///< The same for it and all later groups together.
  };
  /// Rare numbers of failures share a stratum.
  struct Stratum {
    std::size_t first, end;
    ExtendedDouble weight;
  };

  void count_failures(std::span<const Leaf> leaves);
  void lay_out_strata(std::uint64_t samples);
  void draw(const Stratum& stratum, Random& random, Lanes lane, LaneLogic& logic,
            std::vector<NodeId>& touched) const;
  [[nodiscard]] ProbabilityInterval with_vital(const Interval& failed, const Interval& working) const;

  const Layout& layout_;
  std::vector<NodeId> certain_;  // Always failed.
  std::vector<Group> groups_;
  std::vector<Stratum> strata_;
  std::vector<double> allocation_;  // The share of the samples up to the end of each stratum.
  Probability<ExtendedDouble> vital_, known_ = {0, 0};
  ExtendedDouble beyond_ = 0;  // The chance of more failures than are counted.
};

}  // namespace failtime::eval::sim

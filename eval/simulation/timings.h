#pragma once

#include "eval/simulation/design_points.h"

namespace failtime::eval::sim {

/// A sample of a proposal in which the top failed.
struct Hit {
  std::vector<Life> lives;
  double weight;
  Proposal::Credits credits;
};

/// Fits the half of a proposal that says when in the window the picked clocks run out.
class Timings {
 public:
  explicit Timings(const Window& window);

  /// From at least one hit.
  void learn(const Proposal& proposal, std::span<const Hit> hits);
  /// Without pickers, cuts and their shares.
  [[nodiscard]] Proposal::Mixture mixture() const;
  [[nodiscard]] bool has_splits() const { return !splits_->empty(); }
  /// From now on each has a focus among the timings.
  void aim_at(std::vector<DesignPoint> points);
  [[nodiscard]] const std::vector<DesignPoint>& points() const { return points_; }
  /// What each design point is sure to get of the effort that goes to all of them.
  [[nodiscard]] std::vector<double> point_shares() const;
  /// The share of the failures that only lonely design points find.
  [[nodiscard]] double lonely_share() const;

 private:
  void fit_tilts(std::span<const Hit> hits);
  void credit(const Proposal& proposal, std::span<const Hit> hits);
  [[nodiscard]] std::vector<double> shares() const;
  [[nodiscard]] double all_credit() const;
  [[nodiscard]] std::vector<double> with_foci(std::vector<double> others) const;

  bool order_matters_, is_fitted_ = false;
  std::vector<double> tilts_;
  std::shared_ptr<const std::vector<Split>> splits_;
  std::vector<DesignPoint> points_;
  std::vector<double> credits_, point_credits_;
};

}  // namespace failtime::eval::sim

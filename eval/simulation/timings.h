#pragma once

#include "eval/simulation/proposal.h"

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

 private:
  void fit_tilts(std::span<const Hit> hits);
  void credit(const Proposal& proposal, std::span<const Hit> hits);
  [[nodiscard]] std::vector<double> shares() const;

  bool order_matters_, is_fitted_ = false;
  std::vector<double> tilts_;
  std::shared_ptr<const std::vector<Split>> splits_;
  std::vector<double> credits_;
};

}  // namespace failtime::eval::sim

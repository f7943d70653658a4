#pragma once

#include <memory>
#include <vector>

#include "eval/simulation/focus.h"
#include "eval/simulation/split.h"

namespace failtime::eval::sim {

/// Where importance sampling draws from. Which clocks run out within the window comes from a mixture: of laws
/// that pick each by itself, the first of them the true one, and of known cuts, each with the rest as the
/// true law has it. When they do comes from a second mixture: evenly, early, as fitted to each clock, by a
/// `Split` or by a `Focus`.
class Proposal {
 public:
  static constexpr std::size_t kFirstSplit = 3;
  using Cut = std::vector<std::uint32_t>;  ///< Sorted.

  struct Mixture {
    std::vector<std::vector<double>> pickers;
    std::vector<Cut> cuts;
    std::vector<double> shares;  ///< Of the pickers, and then of the cuts.
    std::vector<double>
        tilts;  ///< For each clock: the density of its place in the window goes as e^(tilt x).
    std::shared_ptr<const std::vector<Split>> splits;
    std::vector<double> timing_shares = {1};  ///< Even, early, fitted, each split, and then each focus.
    std::vector<Focus> foci{};
  };
  /// Which parts of the mixture could have given a sample, each with its density over the true one.
  using Credits = std::vector<std::pair<std::size_t, double>>;

  Proposal(const Window& window, Mixture mixture);

  /// The lives are sorted, and still have their place in the window for an age.
  void draw(Random& random, std::vector<Life>& lives) const;
  /// The true density over that of the proposal.
  [[nodiscard]] double weigh(std::span<const Life> lives, Credits& credits) const;
  /// The density of one timing over the true one, times its share.
  [[nodiscard]] double credit_of(std::size_t timing, std::span<const Life> lives) const;
  [[nodiscard]] const Mixture& mixture() const { return mixture_; }
  /// No weight is larger.
  [[nodiscard]] double heaviest() const {
    return 1 / (mixture_.shares.front() * mixture_.timing_shares.front());
  }

 private:
  struct Tilted {
    Picker picker;
    double log_base;               ///< Of its density over the true one, if no clock is picked.
    std::vector<double> log_gain;  ///< For each that is.
  };

  [[nodiscard]] double tilt_of(std::size_t timing, std::uint32_t clock) const;
  [[nodiscard]] std::size_t first_focus() const {
    return mixture_.timing_shares.size() - mixture_.foci.size();
  }

  const Window& window_;
  Mixture mixture_;
  std::vector<Tilted> pickers_;
  std::vector<double> share_sums_, cut_chances_;
  std::vector<std::vector<std::uint32_t>> cuts_from_;  // For each clock, the cuts that begin with it.
};

}  // namespace failtime::eval::sim

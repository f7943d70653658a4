#pragma once

#include <array>
#include <memory>
#include <vector>

#include "eval/simulation/lanes.h"
#include "eval/simulation/layout.h"
#include "eval/simulation/trajectory.h"

namespace failtime::eval::sim {

/// Up to 64 samples of a layout, to a horizon. Where the order of dependencies is open, each output of a
/// dynamic module has an earliest and a latest time, over all orders.
class Trial {
 public:
  Trial(const Layout& layout, double horizon);

  void clear();
  /// Fills the next lane.
  void add(std::span<const Life> lives);

  /// Where the top is failed at a time. `chances` is needed for the clocks that have no age.
  [[nodiscard]] Lanes failed_at(End end, double time, std::span<const double> chances);
  /// Of a monotone layout; infinite past the horizon.
  [[nodiscard]] std::array<double, kLaneCount> failure_times(End end);

 private:
  struct Event {
    NodeId leaf;
    std::uint32_t clock;  ///< Only if `time` is a draw, and no time.
    double time;
  };
  static constexpr std::uint32_t kTimed = UINT32_MAX;

  [[nodiscard]] std::span<Event> events_of(End end, std::size_t lane);
  void run_module(const Layout::Module& module, std::span<const Life> lives);
  void run_once(const Layout::Module& module, std::span<const Life> lives);
  [[nodiscard]] std::size_t choose(std::size_t count);
  void clear_leaves(End end);

  const Layout& layout_;
  double horizon_;
  LaneLogic logic_;
  std::vector<std::unique_ptr<Trajectory>> trajectories_;
  std::array<std::vector<Event>, 2> events_;
  std::array<std::vector<std::size_t>, 2> ends_;  // Of each lane's events.
  std::vector<Life> in_modules_;
  std::vector<double> times_, earliest_, latest_;
  std::vector<std::pair<std::size_t, std::size_t>> choices_;  // Which was taken, and of how many.
  std::size_t choices_made_ = 0;
};

}  // namespace failtime::eval::sim

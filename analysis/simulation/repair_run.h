#pragma once

#include "analysis/simulation/repairable.h"
#include "eval/simulation/trajectory.h"
#include "eval/simulation/warm_up.h"

namespace failtime::eval::sim {

/// One history with repair at a time, with what it showed.
class Follower {
 public:
  struct Findings {
    double first_failure = HUGE_VAL;
    std::vector<std::uint8_t> is_down{};  ///< At each time.
    double share_down = 0, failures = 0;  ///< Between the settling time and twice that.
    double work = 0;
    NodeId laggard = kNoNode;    ///< One that had never failed by the settling time.
    std::vector<double> ages{};  ///< For each of `aged`, how much of its own time had passed by then.
  };

  Follower(const System& system, std::vector<double> moments, Wanted wanted, WarmUp settling,
           std::vector<NodeId> aged, Session& session);

  const Findings& follow(Random& random);

 private:
  void begin(Random& random);
  void live(Random& random, Wanted wanted);
  [[nodiscard]] bool advance(double until, Random& random);
  [[nodiscard]] bool is_down() const { return trajectory_.has_failed(system_.top()); }
  void note_stretch(double from, double to, bool was_down, Wanted wanted);
  void note_failure(double time);

  const System& system_;
  std::vector<double> moments_;
  Wanted wanted_;
  WarmUp settling_;
  const Budget& budget_;
  Trajectory trajectory_;
  double step_cost_;
  std::vector<NodeId> aged_, laggards_, lagging_;
  std::vector<std::pair<Clock, const Quantile*>> clocks_;
  Findings findings_;
  std::size_t events_ = 0;
  bool must_skip_ = false;
};

}  // namespace failtime::eval::sim

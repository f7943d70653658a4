#pragma once

#include <cmath>
#include <optional>

#include "base/budget.h"

namespace failtime::eval::sim {

/// Shares a time limit among the runs of a simulation, which goes through them in passes. The first gives
/// each run a little time, so that there is soon a whole result. Later ones resume those that were cut short.
class Timeshare {
 public:
  Timeshare(std::optional<double> seconds, const Budget& budget)
      : limit_(seconds.value_or(HUGE_VAL)),
        budget_(budget),
        pass_began_(budget.elapsed()),
        last_(pass_began_) {}

  /// Returns the elapsed time at which the run should stop.
  [[nodiscard]] double begin_run();
  void end_run(bool was_cut_short);
  /// False if too little time is left. All processes get the same answer.
  [[nodiscard]] bool begin_pass();
  [[nodiscard]] bool is_up() const;

 private:
  double limit_;
  const Budget& budget_;
  double pass_began_, last_;  // The second is when a run last began or ended.
  double until_ = 0, sampled_ = 0;
  double overhead_ = 0;  // What the last pass took beyond the time that its runs were given.
  std::size_t cut_short_ = 0, waiting_ = 0;
  bool is_first_pass_ = true;
};

}  // namespace failtime::eval::sim

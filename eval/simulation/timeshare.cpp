#include "eval/simulation/timeshare.h"

#include <algorithm>
#include <utility>

namespace failtime::eval::sim {

double Timeshare::begin_run() {
  if (limit_ == HUGE_VAL) return until_ = HUGE_VAL;
  const double now = budget_.elapsed();
  const double preparation = now - std::exchange(last_, now);
  const double left = limit_ - now;
  // A later pass must prepare the run again, so the first samples for at least as long as that took.
  if (is_first_pass_)
    return until_ = now + (now < left ? std::min(std::max(left / 64, preparation), left / 4) : 0);
  return until_ = now + 0.8 * std::max(0.0, left - overhead_) /
                            static_cast<double>(std::max<std::size_t>(waiting_, 1));
}

void Timeshare::end_run(bool was_cut_short) {
  const double now = budget_.elapsed();
  sampled_ += std::min(now, until_) - std::exchange(last_, now);
  if (was_cut_short) ++cut_short_;
  if (waiting_ > 0) --waiting_;
}

bool Timeshare::begin_pass() {
  const double now = last_ = budget_.elapsed();
  overhead_ = now - std::exchange(pass_began_, now) - std::exchange(sampled_, 0);
  waiting_ = std::exchange(cut_short_, 0);
  is_first_pass_ = false;
  const std::string verdict = limit_ - now > overhead_ + 0.02 * limit_ ? "go" : "stop";
  const Communicator& communicator = budget_.communicator();
  return communicator.size == 1 ? verdict == "go"
                                : std::ranges::count(communicator.exchange(verdict), "stop") == 0;
}

/// The clocks of processes differ a little, and the first to meet the limit stops the others.
bool Timeshare::is_up() const {
  return budget_.elapsed() > limit_ * (budget_.communicator().size > 1 ? 0.98 : 1);
}

}  // namespace failtime::eval::sim

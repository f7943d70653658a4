#pragma once

#include <functional>
#include <vector>

#include "eval/simulation/clocks.h"
#include "eval/simulation/instant.h"
#include "eval/simulation/random.h"

namespace failtime::eval::sim {

/// One life of a system, from event to event.
class Trajectory {
 public:
  /// Picks one of so many ways for an instant to end.
  using Chooser = std::function<std::size_t(std::size_t count)>;

  Trajectory(const System& system, std::vector<NodeId> single_points, Chooser choose, Quantiles& quantiles,
             const Budget& budget);
  Trajectory(const Trajectory&) = delete;
  Trajectory& operator=(const Trajectory&) = delete;
  ~Trajectory() = default;

  /// Goes back to time 0, when no clock will ever run out.
  void reset();
  /// Then sets those that will.
  void set(NodeId id, bool is_wait, double age);
  /// And lets the first instant pass. Only a system with repair needs further random numbers.
  void begin(Random* random = nullptr);

  /// Goes on to the next event, unless that comes later than the time.
  [[nodiscard]] bool advance(double until);
  /// From a time that `advance` has not passed, periodic inspections come as they would so much later.
  void skip_inspections(const Rational& from, const Rational& lead);
  /// Of a repaired component before the last `advance`; 1 while it was failed.
  [[nodiscard]] double last_pace(NodeId id) const { return paces_[traits_[id].timer]; }
  [[nodiscard]] double now() const { return now_; }
  [[nodiscard]] bool has_failed(NodeId id) const { return state_[id].failed == 1; }
  [[nodiscard]] bool is_over() const { return transitions_.is_over(state_); }
  /// False only if it is sure never to be failed again.
  [[nodiscard]] bool may_yet_fail(NodeId element) const;

 private:
  enum class Task : std::uint8_t { Live, Wait, Degrade, Repair, Move, Inspect, Strike, Rest };
  struct Timer {
    NodeId node;
    Task task;
    double left;  ///< In its own time. For a periodic inspection, when it strikes.
    double pace = 1;
  };
  struct Traits {
    double repair_time = 0;
    const Quantile* life = nullptr;  ///< Up to its alarm, if it has one.
    const Quantile* rest = nullptr;
    bool has_wait = false, is_repaired = false;
    std::uint32_t timer = 0;
  };

  [[nodiscard]] static bool ends_in_failure(Task task) { return task == Task::Live || task == Task::Wait; }
  void describe(NodeId id, Quantiles& quantiles);
  [[nodiscard]] double pace_of(const Timer& timer);
  void expire(Timer& timer);
  void renew(Timer& timer);
  void stay(Timer& timer);
  void move(Timer& timer);
  void inspect(Timer& timer);
  [[nodiscard]] double time_of_strike(NodeId inspection) const;
  void settle();
  [[nodiscard]] bool follow_failures();

  const System& system_;
  Transitions transitions_;
  Instant instant_;
  Chooser choose_;
  NodeMap<Traits> traits_;
  std::vector<Timer> standing_, timers_;  // The first stay in their places in every history.
  NodeMap<std::uint8_t> is_immune_;
  NodeMap<std::int64_t> strikes_;
  std::optional<Rational> lead_;
  std::vector<double> pace_values_;
  std::vector<double> paces_;  // Of the standing timers.
  std::vector<NodeId> expired_, repaired_;
  State first_, state_;
  Random* random_ = nullptr;
  double now_ = 0;
};

}  // namespace failtime::eval::sim

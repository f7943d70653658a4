#include "api/moment.h"

#include "analysis/moment.h"
#include "api/option_values.h"
#include "core/system/repair.h"

namespace failtime::api {

std::optional<eval::Time> stated_time(const std::optional<Value>& time, const formats::ModelFile& file) {
  const std::optional<Rational>& mission = file.model().mission_time;
  if (!time) return mission ? std::optional<eval::Time>(std::in_place, mission) : std::nullopt;
  const std::vector<eval::Time> times = read_times({time->text()});
  if (times.size() > 1)
    throw bad_input("--time: this command looks at one time", "name one, as in --time 1000");
  return std::optional<eval::Time>(std::in_place, times.front());
}

NodeId find_level(const System& system) {
  const NodeMap<bool> relevant = find_relevant(system);
  for (const NodeId id : system.ids()) {
    if (system[id].is_level && relevant[id]) return id;
  }
  return kNoNode;
}

void require_two_states(const System& system) {
  const NodeId level = find_level(system);
  if (level == kNoNode) return;
  throw bad_input(
      "this needs components of two states, but " + system.mention(level) + " is one of several levels",
      "'cutsets' without --paths, --limit and --cutoff still lists the sets", system.place(level));
}

void warn_of_repair(const System& system, const Job& job) {
  if (!has_repair(system)) return;
  warn(job, "with repair, cut sets and importance are of being failed at the time: of the unavailability",
       "without --time it is that of the long run");
}

std::vector<eval::Time> times_or_mission(std::vector<eval::Time> times, bool wants_mttf,
                                         const formats::ModelFile& file) {
  if (times.empty() && !wants_mttf && file.model().mission_time) times.push_back(file.model().mission_time);
  return times;
}

eval::Time assumed_time(const System& system, const Job& job) {
  return has_repair(system) && !eval::is_timeless(system) ? std::nullopt : typical_time(system, job);
}

eval::Time typical_time(const System& system, const Job& job) {
  if (eval::is_timeless(system)) return Rational(0);
  Rational time = eval::choose_time(system, budget_of(job));
  warn(job, "no time is given, so " + time.text() + " is used", "name the mission time with --time");
  return time;
}

}  // namespace failtime::api

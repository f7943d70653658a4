#include "report/performance.h"
#include "analysis/moment.h"
#include "api/context.h"
#include "api/evaluation.h"
#include "api/moment.h"
#include "api/picture.h"
#include "api/quantities.h"
#include "core/system/repair.h"

namespace failtime::api {

struct detail::PerformanceData {
  std::vector<eval::LevelDistribution> points;
  bool hides_time;
  std::optional<int> digits;
};

Performance performance(const Model& model, const PerformanceOptions& options, const Job& job) {
  return guarded([&] {
    const eval::Request request = request_of({.times = options.times, .digits = options.digits});
    const System system = system_of(file_of(model), job);
    const bool is_timeless = eval::is_timeless(system);
    std::vector<eval::Time> times = times_or_mission(request.times, false, file_of(model));
    if (times.empty() && !is_timeless && !has_repair(system))
      throw bad_input("the performance changes with time", "name the times with --time");
    const bool hides_time = is_timeless && times.empty();
    if (times.empty()) times = {is_timeless ? eval::Time(0) : eval::Time()};
    return Performance(std::make_shared<detail::PerformanceData>(detail::PerformanceData{
        eval::find_performance(system, times, options.digits, budget_of(job)), hides_time, options.digits}));
  });
}

std::vector<LevelDistribution> Performance::points() const {
  std::vector<LevelDistribution> all;
  for (const auto& [time, entries, mean] : data().points) {
    LevelDistribution& point =
        all.emplace_back(LevelDistribution{double_of(time), {}, {}, {}, quantity_of(mean)});
    for (const auto& [level, probability, at_least] : entries) {
      point.levels.push_back(static_cast<double>(level));
      point.probability.push_back(quantity_of(probability));
      point.at_least.push_back(quantity_of(at_least));
    }
  }
  return all;
}

std::string Performance::write(Format format) const {
  return guarded([&] {
    return report::write_performance(data().points, data().hides_time, {format_of(format), data().digits});
  });
}

}  // namespace failtime::api

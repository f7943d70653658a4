#include "eval/simulation/session.h"

#include <algorithm>

namespace failtime::eval::sim {

std::uint64_t Session::planned_samples(double cost) const {
  constexpr double kUsualWork = 2e9;
  std::uint64_t usual = 100'000;
  while (usual > 1000 && static_cast<double>(usual) * cost > kUsualWork) usual /= 10;
  return request.samples.value_or(usual);
}

Progress Session::estimate(Job job, double cost, const std::function<double(const Progress&)>& error) {
  constexpr std::uint64_t kPatience = 1000;
  job.most_samples = planned_samples(cost) * (request.relative_error && !request.samples ? kPatience : 1);
  if (request.relative_error)
    job.excess = [&](const Progress& progress) { return error(progress) / *request.relative_error; };
  Progress progress = runner.run(job);
  result.samples = std::max(result.samples, progress.samples);
  result.total_samples += progress.samples;
  if (job.excess && job.excess(progress) > 1) result.is_short_of_precision = true;
  return progress;
}

Progress Session::pilot(Job job, std::uint64_t samples) {
  result.total_samples += job.most_samples = samples;
  return runner.run(job);
}

void Session::name_method(const std::string& method) {
  if (std::ranges::count(result.methods, method) == 0) result.methods.push_back(method);
}

void Session::note(const std::string& text) {
  if (std::ranges::count(result.notes, text) == 0) result.notes.push_back(text);
}

}  // namespace failtime::eval::sim

#include "eval/simulation/session.h"

#include <fmt/format.h>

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
  auto [progress, is_cut_short] = runner.run(job, &timeshare);
  result.samples = std::max(result.samples, progress.samples);
  result.total_samples += progress.samples;
  if (is_cut_short)
    result.cut_short_at = std::min(result.cut_short_at.value_or(UINT64_MAX), progress.samples);
  if (!is_cut_short && job.excess && job.excess(progress) > 1) result.is_short_of_precision = true;
  return std::move(progress);
}

Progress Session::pilot(Job job, std::uint64_t samples) {
  result.total_samples += job.most_samples = samples;
  return runner.run(job, nullptr).progress;
}

std::string Session::key_of_attempt(const System& system, Ask ask) {
  return journal.key_of(system, fmt::format("unsolved {} {}", static_cast<int>(ask), attempts_++));
}

void Session::note_solved(const System& system, Ask ask) {
  if (journal.keyless.empty() || was_surely_solved(system, ask)) return;
  if (ask == Ask::Mttf || ask == Ask::LongRun) {
    doubts_last_run = true;
  } else {
    journal.drop_keyless();
  }
}

void Session::name_method(const std::string& method) {
  if (std::ranges::count(result.methods, method) == 0) result.methods.push_back(method);
}

void Session::note(const std::string& text) {
  if (std::ranges::count(result.notes, text) == 0) result.notes.push_back(text);
}

}  // namespace failtime::eval::sim

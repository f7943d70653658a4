#include "eval/simulation/runner.h"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "base/bytes.h"
#include "base/diagnostics.h"

namespace failtime::eval::sim {
namespace {

constexpr double kRoundSeconds = 0.25;
constexpr std::size_t kMostRoundSums = std::size_t{1} << 17U;
constexpr std::uint64_t kFirstCheck = 2048;

/// The next count of samples at which the error is looked at.
std::uint64_t next_check(const Job& job, std::uint64_t done) {
  if (!job.excess) return job.most_samples;
  std::uint64_t check = 0;
  while (check <= done)
    check = (std::max(kFirstCheck, check + check / 4) + job.block - 1) / job.block * job.block;
  return std::min(check, job.most_samples);
}

}  // namespace

/// The workers of one job. Each is made when a thread first needs one.
class Runner::Crew {
 public:
  Crew(const Job& job, Stream stream, const Budget& budget)
      : job_(job), stream_(stream), budget_(budget), blocks_(budget.threads() * budget.communicator().size) {}

  /// Does some blocks, but none past the goal. Returns whether another round would be over by `until`.
  bool run_round(Progress& progress, std::uint64_t goal, double until) {
    const Communicator& communicator = budget_.communicator();
    const std::size_t blocks =
        std::min<std::uint64_t>(blocks_, (goal - progress.samples + job_.block - 1) / job_.block);
    const double started = budget_.elapsed();
    sums_.assign((blocks + communicator.size - 1 - communicator.rank) / communicator.size * job_.width, 0);
    for_each_index(sums_.size() / job_.width, budget_, [&](std::size_t own) {
      const std::uint64_t first =
          progress.samples + (own * communicator.size + communicator.rank) * job_.block;
      run_block(first, std::min<std::uint64_t>(job_.block, goal - first),
                std::span(sums_).subspan(own * job_.width, job_.width));
    });
    Timing timing = {budget_.elapsed() - started, until - budget_.elapsed()};
    if (communicator.size > 1) timing = gather(blocks, timing);
    for (std::size_t i = 0; i < sums_.size(); ++i) progress.sums[i % job_.width] += sums_[i];
    progress.samples = std::min(goal, progress.samples + blocks * job_.block);
    if (timing.taken < std::min(kRoundSeconds, timing.left / 3) && blocks == blocks_ &&
        2 * blocks_ * job_.width <= kMostRoundSums)
      blocks_ *= 2;
    return timing.taken < timing.left;
  }

 private:
  struct Timing {
    double taken, left;
  };

  void run_block(std::uint64_t first, std::size_t count, std::span<double> into) {
    budget_.check();
    Worker worker;
    if (const std::scoped_lock lock(mutex_); !idle_.empty()) {
      worker = std::move(idle_.back());
      idle_.pop_back();
    }
    if (!worker) worker = job_.make_worker();
    // Neighbouring blocks would share cache lines.
    std::vector<double> sums(into.size());
    worker(stream_, first, count, sums);
    std::ranges::copy(sums, into.begin());
    const std::scoped_lock lock(mutex_);
    idle_.push_back(std::move(worker));
  }

  /// Returns the timing of the slowest process, so that all lengthen and end their rounds alike.
  Timing gather(std::size_t blocks, Timing timing) {
    Packer packer;
    packer(timing);
    for (const double sum : sums_) packer(sum);
    const std::vector<std::string> messages = budget_.communicator().exchange(std::move(packer).take());
    std::vector<Unpacker> others(messages.begin(), messages.end());
    for (Unpacker& other : others) {
      const auto [taken, left] = other.take<Timing>();
      timing = {std::max(timing.taken, taken), std::min(timing.left, left)};
    }
    sums_.resize(blocks * job_.width);
    for (std::size_t i = 0; i < sums_.size(); ++i)
      sums_[i] = others[i / job_.width % others.size()].take<double>();
    return timing;
  }

  const Job& job_;
  Stream stream_;
  const Budget& budget_;
  std::size_t blocks_;
  std::vector<double> sums_;
  std::mutex mutex_;
  std::vector<Worker> idle_;
};

void Journal::drop_keyless(std::size_t count) {
  for (; count > 0 && !keyless.empty(); --count) {
    unused_samples += keyless.front().samples;
    keyless.pop_front();
  }
}

Progress& Runner::progress_of(const Job& job, Stream stream) {
  const std::string key =
      journal_.key_of(*job.system, fmt::format("{} {} {} {}", job.purpose, stream.run, job.width, job.block));
  const auto known = journal_.runs.find(key);
  const bool is_known = known != journal_.runs.end();
  if (!is_known && job.lineage == Lineage::Changed) journal_.drop_keyless(1);
  const bool inherits = !is_known && job.lineage == Lineage::Same && !journal_.keyless.empty();
  Progress progress = is_known ? known->second : Progress{0, std::vector<double>(job.width)};
  if (inherits) {
    progress = journal_.keyless.front();
    progress.sums.resize(progress.sums.size() + job.later_sums);
  }
  if (progress.sums.size() != job.width || progress.samples > job.most_samples)
    throw bad_input("the checkpoint does not fit this simulation", "remove it to start afresh");
  if (inherits) journal_.keyless.pop_front();
  return journal_.runs[key] = std::move(progress);
}

Runner::Outcome Runner::run(const Job& job, Timeshare* timeshare) {
  const Stream stream = new_stream(job.lineage);
  Progress& progress = progress_of(job, stream);
  auto expected = static_cast<double>(job.most_samples);
  const auto is_done = [&] {
    if (progress.samples == job.most_samples) return true;
    if (!job.excess || progress.samples == 0 || next_check(job, progress.samples - 1) != progress.samples)
      return false;
    const double excess = job.excess(progress);
    expected = std::min(static_cast<double>(job.most_samples),
                        static_cast<double>(progress.samples) * excess * excess);
    return excess <= 1;
  };
  if (is_done()) return {progress, false};
  Crew crew(job, stream, budget_);
  const double until = timeshare ? timeshare->begin_run() : HUGE_VAL;
  bool is_open = true;
  for (bool has_time = true; is_open && has_time; is_open = !is_done()) {
    budget_.report("sampling", static_cast<double>(progress.samples) / expected);
    has_time = crew.run_round(progress, next_check(job, progress.samples), until);
    if (journal_.keep) journal_.keep(journal_, false);
  }
  if (timeshare) timeshare->end_run(is_open);
  return {progress, is_open};
}

}  // namespace failtime::eval::sim

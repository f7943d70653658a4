#include "eval/simulation/runner.h"

#include <algorithm>
#include <mutex>

#include "core/bytes.h"
#include "core/diagnostics.h"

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
      : job_(job), stream_(stream), budget_(budget), blocks_(budget.threads() * budget.team().size) {}

  /// Does some blocks, but none past the goal.
  void run_round(Progress& progress, std::uint64_t goal) {
    const Team& team = budget_.team();
    const std::size_t blocks =
        std::min<std::uint64_t>(blocks_, (goal - progress.samples + job_.block - 1) / job_.block);
    const double started = budget_.elapsed();
    sums_.assign((blocks + team.size - 1 - team.rank) / team.size * job_.width, 0);
    for_each_index(sums_.size() / job_.width, budget_, [&](std::size_t own) {
      const std::uint64_t first = progress.samples + (own * team.size + team.rank) * job_.block;
      run_block(first, std::min<std::uint64_t>(job_.block, goal - first),
                std::span(sums_).subspan(own * job_.width, job_.width));
    });
    double seconds = budget_.elapsed() - started;
    if (team.size > 1) seconds = gather(blocks, seconds);
    for (std::size_t i = 0; i < sums_.size(); ++i) progress.sums[i % job_.width] += sums_[i];
    progress.samples = std::min(goal, progress.samples + blocks * job_.block);
    if (seconds < kRoundSeconds && blocks == blocks_ && 2 * blocks_ * job_.width <= kMostRoundSums)
      blocks_ *= 2;
  }

 private:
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

  /// Returns the longest time that a process took, so that all lengthen their rounds alike.
  double gather(std::size_t blocks, double seconds) {
    Packer packer;
    packer(seconds);
    for (const double sum : sums_) packer(sum);
    const std::vector<std::string> messages = budget_.team().exchange(std::move(packer).take());
    std::vector<Unpacker> others(messages.begin(), messages.end());
    for (Unpacker& other : others) seconds = std::max(seconds, other.take<double>());
    sums_.resize(blocks * job_.width);
    for (std::size_t i = 0; i < sums_.size(); ++i)
      sums_[i] = others[i / job_.width % others.size()].take<double>();
    return seconds;
  }

  const Job& job_;
  Stream stream_;
  const Budget& budget_;
  std::size_t blocks_;
  std::vector<double> sums_;
  std::mutex mutex_;
  std::vector<Worker> idle_;
};

Progress Runner::run(const Job& job) {
  if (runs_ == journal_.runs.size()) journal_.runs.push_back({0, std::vector<double>(job.width)});
  Progress& progress = journal_.runs[runs_++];
  if (progress.sums.size() != job.width || progress.samples > job.most_samples)
    throw bad_input("the checkpoint does not fit this simulation", "remove it to start afresh");
  Crew crew(job, new_stream(), budget_);
  auto expected = static_cast<double>(job.most_samples);
  while (progress.samples < job.most_samples) {
    if (job.excess && progress.samples > 0 && next_check(job, progress.samples - 1) == progress.samples) {
      const double excess = job.excess(progress);
      if (excess <= 1) break;
      expected = std::min(static_cast<double>(job.most_samples),
                          static_cast<double>(progress.samples) * excess * excess);
    }
    budget_.report("sampling", static_cast<double>(progress.samples) / expected);
    crew.run_round(progress, next_check(job, progress.samples));
    if (journal_.keep) journal_.keep(journal_.runs, false);
  }
  return progress;
}

void Runner::finish() const {
  if (journal_.keep) journal_.keep(journal_.runs, true);
}

}  // namespace failtime::eval::sim

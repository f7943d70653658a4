#include "eval/simulation/probe.h"

#include <algorithm>

namespace failtime::eval::sim {

Lanes Probe::find_failed(std::span<const std::vector<Life>> samples) {
  session_.budget.check();
  session_.result.total_samples += samples.size();
  trial_.clear();
  for (std::vector<Life> lives : samples) {
    window_.add_ages(lives);
    trial_.add(lives);
  }
  return trial_.failed_at(End::Worst, window_.horizon, window_.chances.back());
}

/// Drops long stretches while that works, and halves them when it does not.
std::size_t Probe::shrink(std::vector<std::vector<Life>>& batch, std::size_t most_work) {
  std::vector<std::size_t> kept(batch.size());
  std::vector<std::size_t> strides(batch.size(), 1);
  std::vector<std::vector<Life>> tried(batch.size());
  for (std::size_t work = 0;; work += batch.size()) {
    bool is_done = true;
    for (std::size_t lane = 0; lane < batch.size(); ++lane) {
      strides[lane] = std::min(strides[lane], batch[lane].size() - kept[lane]);
      is_done = is_done && strides[lane] == 0;
      tried[lane] = batch[lane];
      const auto first = tried[lane].begin() + static_cast<std::ptrdiff_t>(kept[lane]);
      tried[lane].erase(first, first + static_cast<std::ptrdiff_t>(strides[lane]));
    }
    if (is_done || work > most_work) return work;
    const Lanes failed = find_failed(tried);
    for (std::size_t lane = 0; lane < batch.size(); ++lane) {
      if ((failed >> lane) % 2 == 1) {
        batch[lane].swap(tried[lane]);
        strides[lane] *= 2;
      } else {
        strides[lane] > 1 ? strides[lane] /= 2 : kept[lane] += strides[lane];
      }
    }
  }
}

void shuffle(std::span<Life> lives, Random& random) {
  for (std::size_t i = lives.size(); i > 1; --i) std::swap(lives[i - 1], lives[random.below(i)]);
}

}  // namespace failtime::eval::sim

#pragma once

#include "eval/simulation/session.h"
#include "eval/simulation/trial.h"
#include "eval/simulation/window.h"

namespace failtime::eval::sim {

/// Tries up to 64 samples at once for a search. Their lives have places in the window for ages.
class Probe {
 public:
  Probe(const Window& window, Session& session)
      : window_(window), session_(session), trial_(window.layout, window.horizon) {}

  [[nodiscard]] Lanes find_failed(std::span<const std::vector<Life>> samples);
  /// Drops lives from samples that fail, the first ones first, for as long as they still do. Returns how many
  /// samples it tried, which is not much over `most_work`.
  std::size_t shrink(std::vector<std::vector<Life>>& batch, std::size_t most_work);

 private:
  const Window& window_;
  Session& session_;
  Trial trial_;
};

/// Shuffles the same way with every standard library.
void shuffle(std::span<Life> lives, Random& random);

}  // namespace failtime::eval::sim

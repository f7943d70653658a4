#pragma once

#include <deque>
#include <functional>
#include <map>
#include <span>
#include <vector>

#include "base/budget.h"
#include "core/system/system.h"
#include "eval/simulation/random.h"
#include "eval/simulation/timeshare.h"

namespace failtime::eval::sim {

/// How far one run has got.
struct Progress {
  std::uint64_t samples = 0;
  std::vector<double> sums;
};

/// The runs of a simulation so far. All else follows from them and the request.
struct Journal {
  /// By a key for what they sample, and how. One without sums stands for a part that could not be solved.
  std::map<std::string, Progress> runs;
  /// Those of a checkpoint of format 1 that have not yet been given a key, in their order.
  std::deque<Progress> keyless;
  /// Makes a key that holds beyond this process.
  std::function<std::string(const System&, std::string_view purpose)> identify;
  /// Told when there is more to keep, and whether the work is about to stop.
  std::function<void(const Journal&, bool is_last)> keep;
  std::uint64_t unused_samples = 0;  ///< Of the keyless runs that could not be taken.

  [[nodiscard]] std::string key_of(const System& system, const std::string& purpose) const {
    return identify ? identify(system, purpose) : purpose;
  }
  /// Gives up the first so many keyless runs, or all.
  void drop_keyless(std::size_t count = SIZE_MAX);
};

/// How a job stands to the runs of format 1. Those are told apart only by their turn, and so are their
/// streams.
enum class Lineage : std::uint8_t {
  Same,     ///< It draws and sums what the run in its turn did.
  Changed,  ///< It takes the turn of a run whose sums mean something else.
  Added     ///< It has no turn.
};

/// Adds what some samples show to the sums.
using Worker =
    std::function<void(Stream stream, std::uint64_t first, std::size_t count, std::span<double> sums)>;

struct Job {
  std::size_t width;  ///< How many sums.
  std::size_t block;  ///< How many samples are summed by themselves.
  std::function<Worker()> make_worker;
  const System* system;
  /// All else that the meaning of the sums depends on. It is hashed into checkpoints, so its words must stay.
  std::string purpose;
  Lineage lineage = Lineage::Same;
  std::size_t later_sums = 0;  ///< So many at the end are not in format 1, whose runs all had 0 there.
  std::uint64_t most_samples = 0;
  /// If set, it is asked at fixed counts of samples: the error so far, over the one that is wanted.
  std::function<double(const Progress&)> excess{};
};

/// Shares out blocks of samples among threads and processes. Blocks are added up in their order, so the sums
/// do not depend on who did which, or on where the work was interrupted.
class Runner {
 public:
  Runner(std::uint64_t seed, Journal& journal, const Budget& budget)
      : seed_(seed), journal_(journal), budget_(budget) {}

  struct Outcome {
    Progress progress;
    bool is_cut_short;
  };
  /// With a `timeshare`, it stops when its share of the time is used up.
  [[nodiscard]] Outcome run(const Job& job, Timeshare* timeshare);
  /// For work that is not shared out.
  [[nodiscard]] Stream new_stream(Lineage lineage = Lineage::Same) {
    return {seed_, lineage == Lineage::Added ? added_streams_++ : streams_++};
  }

 private:
  class Crew;

  [[nodiscard]] Progress& progress_of(const Job& job, Stream stream);

  std::uint64_t seed_, streams_ = 0, added_streams_ = std::uint64_t{1} << 63U;
  Journal& journal_;
  const Budget& budget_;
};

}  // namespace failtime::eval::sim

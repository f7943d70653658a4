#include "eval/methods/ctmc/elimination.h"

#include <map>
#include <set>

#include "base/limits.h"
#include "base/narrow.h"

namespace failtime::eval {
namespace {

template <class Real>
class Eliminator {
 public:
  Eliminator(std::vector<Passage<Real>> passages, const Budget& budget)
      : budget_(budget),
        start_(narrow(passages.size() - 1)),
        rows_(passages.size()),
        sources_(passages.size()),
        costs_(passages.size()) {
    for (std::uint32_t from = 0; from <= start_; ++from) {
      gathered_.push_back(passages[from].gathered);
      for (const auto& [to, weight] : std::exchange(passages[from].moves, {})) add(from, to, weight);
      most_work_ += 8 * rows_[from].size();
    }
    for (std::uint32_t state = 0; state < start_; ++state) requeue(state);
  }

  std::optional<LongRun<Real>> run() && {
    for (std::size_t work = 0; !queue_.empty();) {
      const auto [cost, state] = *queue_.begin();
      work += cost;
      if (work + cost * queue_.size() / 3 > most_work_) return std::nullopt;
      budget_.check();
      queue_.erase(queue_.begin());
      take_out(state);
    }
    // Each state that is left stands for a class of states that is never left.
    LongRun<Real> result = {{}, gathered_[start_].up};
    for (const auto& [state, chance] : rows_[start_])
      result.share.add(chance / (gathered_[state].up + gathered_[state].down), gathered_[state]);
    if (!result.share.up.is_zero()) result.time_up = Real::infinity();
    return result;
  }

 private:
  void add(std::uint32_t from, std::uint32_t to, const Real& weight) {
    if (from == to || weight.is_zero()) return;
    const auto [entry, is_new] = rows_[from].try_emplace(to);
    entry->second += weight;
    if (is_new) sources_[to].insert(from);
  }

  void requeue(std::uint32_t state) {
    queue_.erase({costs_[state], state});
    costs_[state] = rows_[state].size() * sources_[state].size();
    if (state != start_ && !rows_[state].empty()) queue_.emplace(costs_[state], state);
  }

  void take_out(std::uint32_t state) {
    const std::map<std::uint32_t, Real> row = std::exchange(rows_[state], {});
    const std::set<std::uint32_t> sources = std::exchange(sources_[state], {});
    Real total = 0;
    for (const auto& [to, weight] : row) {
      total += weight;
      sources_[to].erase(state);
    }
    for (const std::uint32_t from : sources) {
      const Real visits = rows_[from].extract(state).mapped() / total;
      gathered_[from].add(visits, gathered_[state]);
      for (const auto& [to, weight] : row) add(from, to, visits * weight);
    }
    for (const std::uint32_t from : sources) requeue(from);
    for (const auto& [to, weight] : row) requeue(to);
  }

  const Budget& budget_;
  std::uint32_t start_;
  std::size_t most_work_ = kMostEliminationWork;
  std::vector<std::map<std::uint32_t, Real>> rows_;
  std::vector<std::set<std::uint32_t>> sources_;
  std::vector<Tally<Real>> gathered_;
  std::vector<std::size_t> costs_;
  std::set<std::pair<std::size_t, std::uint32_t>> queue_;
};

}  // namespace

template <class Real>
std::optional<LongRun<Real>> eliminate(std::vector<Passage<Real>> passages, const Budget& budget) {
  return Eliminator<Real>(std::move(passages), budget).run();
}

template std::optional<LongRun<ExtendedDouble>> eliminate(std::vector<Passage<ExtendedDouble>>,
                                                          const Budget&);
template std::optional<LongRun<BigFloat>> eliminate(std::vector<Passage<BigFloat>>, const Budget&);

}  // namespace failtime::eval

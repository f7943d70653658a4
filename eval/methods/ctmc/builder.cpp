#include "eval/methods/ctmc/builder.h"

#include <fmt/format.h>

#include <bit>
#include <deque>

#include "base/narrow.h"
#include "base/packed_set.h"
#include "eval/methods/ctmc/repair_moves.h"
#include "numeric/interner.h"

namespace failtime::eval {
namespace {

/// A state costs about as much as so many cells, beside its own.
constexpr std::size_t kCellsPerState = 60, kWorkPerCell = 20;

std::uint32_t code_of(const Cell& cell) {
  return cell.progress * 8U + cell.failed * 4U + cell.fail_safe * 2U + cell.dormant;
}

class CtmcBuilder {
 public:
  CtmcBuilder(const System& system, Question question, std::size_t most_cells, const Budget& budget)
      : system_(system),
        stops_(question == Question::FirstFailure),
        most_cells_(most_cells),
        budget_(budget),
        moves_(system) {
    const Parents parents(system);
    std::map<std::pair<std::uint32_t, std::vector<NodeId>>, std::size_t> kinds;
    std::vector<unsigned> widths;
    for (const NodeId id : system.ids()) {
      const Kind kind = system.kind(id);
      if (is_static_gate(kind) || kind == Kind::Connects) continue;
      remembered_.push_back(id);
      widths.push_back(3 + static_cast<unsigned>(std::bit_width(moves_.range_of(id))));
      sees_order_ = sees_order_ || (is_dynamic(kind) && kind != Kind::Dependency);
      if (kind == Kind::Inspection && system.schedule(id).phases == 0) clocks_.push_back(id);
      if (kind != Kind::Component && kind != Kind::Inspection) continue;
      const auto is_indifferent = [&](NodeId parent) {
        return is_static_gate(system.kind(parent)) || system.kind(parent) == Kind::Inspection;
      };
      std::size_t group = twins_.size();
      if (kind == Kind::Component && id != system.top() && std::ranges::all_of(parents[id], is_indifferent))
        group = kinds.try_emplace({system[id].argument, {parents[id].begin(), parents[id].end()}}, group)
                    .first->second;
      (group < twins_.size() ? twins_[group] : twins_.emplace_back()).push_back(id);
    }
    seen_.emplace(widths);
  }

  Ctmc run() && {
    for (const NodeId clock : clocks_) process_.clocks.push_back({system_.schedule(clock).value, {}});
    // All failures of the top are one state, unless it goes on from there.
    if (stops_) process_.down.push_back(1);
    for (Ctmc::Clock& clock : process_.clocks) clock.next.resize(process_.size());
    State start = moves_.start();
    for (const auto& [state, probability] : settle(start)) process_.starts.push_back({state, probability});
    for (std::uint32_t from = stops_ ? 1 : 0; !open_.empty(); ++from) {
      budget_.check_round(from);
      if (from % 1024 == 1023) budget_.report("building a Markov chain with repair");
      const State state = std::move(open_.front());
      open_.pop_front();
      expand(from, state);
    }
    process_.rates = rates_.values();
    return tidied(process_);
  }

 private:
  using Outcomes = std::map<std::uint32_t, Rational>;

  void expand(std::uint32_t from, const State& state) {
    for (const std::vector<NodeId>& twins : twins_) {
      for (std::size_t first = 0, end = 0; first < twins.size(); first = end) {
        while (end < twins.size() && code_of(state[twins[end]]) == code_of(state[twins[first]])) ++end;
        const Rational alike = static_cast<std::int64_t>(end - first);
        moves_.for_each_move(state, twins[first], [&](State& next, const Rational& rate) {
          for (const auto& [to, probability] : settle(next)) {
            process_.moves.push_back({from, to, rates_.intern(rate * alike * probability)});
          }
        });
      }
    }
    for (std::size_t i = 0; i < clocks_.size(); ++i) {
      State next = state;
      moves_.inspect(next, clocks_[i]);
      const std::uint32_t to = number_of(next);
      process_.clocks[i].next.push_back(to);
    }
  }

  /// Where an instant can end. No order of its dependencies may change that.
  Outcomes settle(State& state) {
    work_ += system_.size() + system_.edge_count();
    check_size();
    const std::vector<const Immediate*> pending = moves_.find_pending(state);
    if (pending.empty() || (stops_ && state[system_.top()].failed == 1)) return {{number_of(state), 1}};
    Outcomes first;
    for (const Immediate* each : std::span(pending).first(sees_order_ ? pending.size() : 1)) {
      Outcomes outcomes;
      moves_.for_each_outcome(state, *each, [&](State& next, const Rational& chance) {
        for (const auto& [to, probability] : settle(next)) outcomes[to] = outcomes[to] + chance * probability;
      });
      if (first.empty()) first = outcomes;
      if (outcomes == first) continue;
      throw unsupported(
          fmt::format(
              "no exact method fits: the order of {} and {} in one instant matters, in a part with repair",
              system_.mention(pending.front()->holder), system_.mention(each->holder)),
          "let one of them trigger the other", system_.place(each->holder));
    }
    return first;
  }

  std::uint32_t number_of(State& state) {
    const bool is_down = state[system_.top()].failed == 1;
    if (stops_ && is_down) return 0;
    for (const std::vector<NodeId>& twins : twins_) {
      if (twins.size() == 1) continue;
      cells_.clear();
      for (const NodeId id : twins) cells_.push_back(state[id]);
      std::ranges::sort(cells_, {}, code_of);
      for (std::size_t i = 0; i < twins.size(); ++i) state[twins[i]] = cells_[i];
    }
    codes_.clear();
    for (const NodeId id : remembered_) codes_.push_back(code_of(state[id]));
    const std::uint32_t number = narrow(seen_->find_or_add(codes_) + (stops_ ? 1 : 0));
    if (number == process_.size()) {
      process_.down.push_back(is_down ? 1 : 0);
      open_.push_back(state);
    }
    return number;
  }

  void check_size() const {
    const std::size_t cells = process_.size() * (kCellsPerState + system_.size());
    const bool has_time = budget_.seconds() && most_cells_ == kMostRepairCells;
    if (has_time) budget_.check_time();
    if (cells <= budget_.bytes() / 16 && (has_time || std::max(cells, work_ / kWorkPerCell) <= most_cells_))
      return;
    throw limit_reached(
        fmt::format("with repair, {} of {} needs a Markov chain of more than {} states",
                    stops_ ? "the first failure" : "the availability", system_.mention(system_.top()),
                    process_.size()),
        fmt::format("{}'failtime simulate' estimates it; with --timeout the exact method tries for that long",
                    stops_ ? "--availability is often far cheaper, and " : ""),
        system_.place(system_.top()));
  }

  const System& system_;
  bool stops_, sees_order_ = false;
  std::size_t most_cells_, work_ = 0;
  const Budget& budget_;
  RepairMoves moves_;
  std::vector<NodeId> remembered_, clocks_;
  std::vector<std::vector<NodeId>> twins_;  // All that moves, in groups that no gate can tell apart.
  std::optional<PackedSet> seen_;
  std::deque<State> open_;
  Interner<Rational> rates_;
  Ctmc process_;
  std::vector<Cell> cells_;
  std::vector<std::uint32_t> codes_;
};

}  // namespace

Ctmc join_process(const System& system, Question question, std::size_t most_cells, const Budget& budget) {
  return CtmcBuilder(system, question, most_cells, budget).run();
}

}  // namespace failtime::eval

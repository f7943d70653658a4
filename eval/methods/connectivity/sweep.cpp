#include "eval/methods/connectivity/sweep.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <queue>
#include <tuple>

#include "base/narrow.h"
#include "base/sorting.h"

namespace failtime::eval {
namespace {

using Vertices = std::vector<std::uint32_t>;

/// Which vertex comes next, among those beside the ones that are placed.
enum class OrderHeuristic : std::uint8_t { Oldest, NarrowOldest, NarrowNewest };

std::vector<Vertices> find_neighbours(const Network& network) {
  std::vector<Vertices> neighbours(network.vertices.size());
  for (const Network::Link& link : network.links) {
    neighbours[link.from].push_back(link.to);
    neighbours[link.to].push_back(link.from);
  }
  for (Vertices& each : neighbours) sort_unique(each);
  return neighbours;
}

class VertexOrderer {
 public:
  VertexOrderer(const std::vector<Vertices>& neighbours, OrderHeuristic heuristic)
      : neighbours_(neighbours),
        heuristic_(heuristic),
        unplaced_(neighbours.size()),
        closes_(neighbours.size()),
        seen_at_(neighbours.size()),
        is_placed_(neighbours.size()) {
    for (std::size_t vertex = 0; vertex < neighbours.size(); ++vertex)
      unplaced_[vertex] = std::ssize(neighbours[vertex]);
  }

  Vertices run(std::uint32_t start) && {
    for (offer(start); !offers_.empty();) {
      const std::uint32_t vertex = std::get<2>(offers_.top());
      offers_.pop();
      if (!is_placed_[vertex]) place(vertex);
    }
    return std::move(order_);
  }

 private:
  void offer(std::uint32_t vertex) {
    if (seen_at_[vertex] == 0 || heuristic_ == OrderHeuristic::NarrowNewest) seen_at_[vertex] = ++clock_;
    const std::int64_t narrowing =
        heuristic_ == OrderHeuristic::Oldest ? 0 : closes_[vertex] + (unplaced_[vertex] == 0 ? 1 : 0);
    offers_.emplace(
        narrowing, heuristic_ == OrderHeuristic::NarrowNewest ? seen_at_[vertex] : -seen_at_[vertex], vertex);
  }

  void place(std::uint32_t vertex) {
    is_placed_[vertex] = true;
    order_.push_back(vertex);
    for (const std::uint32_t other : neighbours_[vertex]) {
      --unplaced_[other];
      is_placed_[other] ? note_last_neighbour(other) : offer(other);
    }
    note_last_neighbour(vertex);
  }

  void note_last_neighbour(std::uint32_t placed) {
    if (unplaced_[placed] != 1) return;
    const std::uint32_t last = *std::ranges::find_if(
        neighbours_[placed], [this](std::uint32_t other) { return !is_placed_[other]; });
    ++closes_[last];
    offer(last);
  }

  const std::vector<Vertices>& neighbours_;
  OrderHeuristic heuristic_;
  std::vector<std::int64_t> unplaced_, closes_, seen_at_;
  std::vector<bool> is_placed_;
  std::int64_t clock_ = 0;
  std::priority_queue<std::tuple<std::int64_t, std::int64_t, std::uint32_t>> offers_;
  Vertices order_;
};

/// Each vertex enters with its links to those before it, first the links after which one of them can leave.
std::optional<Sweep> lay_out_steps(const Network& network, const Vertices& order) {
  using Form = Sweep::Step::Form;
  Vertices rank(order.size());
  for (std::uint32_t i = 0; i < order.size(); ++i) rank[order[i]] = i;
  std::vector<std::vector<const Network::Link*>> links_back(order.size());
  Vertices links_left(order.size());
  for (const Network::Link& link : network.links) {
    links_back[std::max(rank[link.from], rank[link.to])].push_back(&link);
    ++links_left[link.from];
    ++links_left[link.to];
  }
  Sweep sweep;
  std::uint64_t taken = 0;
  std::vector<std::uint8_t> slots(order.size());
  const auto add = [&](Form form, std::uint32_t vertex, std::uint32_t other, std::uint32_t input,
                       bool is_two_way) {
    sweep.steps.push_back({form, is_two_way, slots[vertex], slots[other], vertex, input,
                           static_cast<std::uint8_t>(std::popcount(taken))});
    if (form != Form::Link) taken ^= std::uint64_t{1} << slots[vertex];
  };
  for (const std::uint32_t vertex : order) {
    slots[vertex] = static_cast<std::uint8_t>(std::countr_one(taken));
    sweep.width = std::max(sweep.width, slots[vertex] + std::size_t{1});
    if (sweep.width > kWidestSweep) return std::nullopt;
    add(Form::Enter, vertex, vertex, network.vertices[vertex], false);
    if (links_left[vertex] == 0) add(Form::Leave, vertex, vertex, Network::kPerfect, false);
    std::vector<const Network::Link*>& links = links_back[rank[vertex]];
    std::ranges::stable_sort(links, {}, [&](const Network::Link* link) {
      return links_left[link->from == vertex ? link->to : link->from];
    });
    for (const Network::Link* link : links) {
      add(Form::Link, link->from, link->to, link->input, link->is_two_way);
      for (const std::uint32_t end : {link->from, link->to}) {
        if (--links_left[end] == 0) add(Form::Leave, end, end, Network::kPerfect, false);
      }
    }
  }
  return sweep;
}

double cost_of(const Sweep& sweep) {
  double cost = 0;
  for (const Sweep::Step& step : sweep.steps) {
    if (step.form == Sweep::Step::Form::Link) cost += std::ldexp(1, 2 * step.width);
  }
  return cost;
}

}  // namespace

std::optional<Sweep> plan_sweep(const Connection& connection, const Budget& budget) {
  constexpr std::size_t kTrialLinks = 40'000;
  constexpr std::size_t kMostStarts = 64;
  const Network& network = *connection.network;
  const std::vector<Vertices> neighbours = find_neighbours(network);
  const auto farthest = [&](std::uint32_t start) {
    return VertexOrderer(neighbours, OrderHeuristic::Oldest).run(start).back();
  };
  Vertices starts = {connection.sources.front(), connection.targets.front(),
                     farthest(connection.sources.front())};
  starts.push_back(farthest(starts.back()));
  const std::size_t further =
      std::min({neighbours.size(), kMostStarts, kTrialLinks / (network.links.size() + 1)});
  for (std::size_t i = 0; i < further; ++i) starts.push_back(narrow(i * neighbours.size() / further));

  std::optional<Sweep> best;
  const auto consider = [&](const Vertices& order) {
    budget.check();
    std::optional<Sweep> sweep = lay_out_steps(network, order);
    if (sweep && (!best || cost_of(*sweep) < cost_of(*best))) best = std::move(sweep);
  };
  for (const std::uint32_t start : starts) {
    for (const OrderHeuristic heuristic :
         {OrderHeuristic::NarrowOldest, OrderHeuristic::NarrowNewest, OrderHeuristic::Oldest})
      consider(VertexOrderer(neighbours, heuristic).run(start));
  }
  Vertices as_declared(neighbours.size());
  std::iota(as_declared.begin(), as_declared.end(), 0);
  consider(as_declared);
  return best;
}

}  // namespace failtime::eval

#include "eval/methods/connectivity/paths.h"

#include <algorithm>
#include <map>

#include "base/sorting.h"
#include "eval/methods/connectivity/route.h"

namespace failtime::eval {
namespace {

constexpr NodeId kIntact{UINT32_MAX - 1}, kSevered{UINT32_MAX - 2};

class PathFollower {
 public:
  PathFollower(const Connection& connection, std::span<const NodeId> inputs, const AddGate& add_gate,
               const Budget& budget)
      : connection_(connection),
        network_(*connection.network),
        inputs_(inputs),
        add_gate_(add_gate),
        budget_(budget),
        leaving_(network_, true),
        entering_(network_, false),
        ranks_(network_.vertices.size()),
        reached_by_(ranks_.size(), UINT32_MAX),
        is_vital_(inputs.size()),
        is_needed_(ranks_.size()),
        cut_(ranks_.size()) {
    const auto order = order_by_flow(network_);
    has_cycles_ = !order;
    for (std::uint32_t i = 0; order && i < order->size(); ++i) ranks_[(*order)[i]] = i;
  }

  std::vector<NodeId> run() && {
    std::vector<NodeId> causes;
    for (const std::uint32_t source : connection_.sources) (void)find_junctions(source);
    for (std::size_t input = 0; input < inputs_.size(); ++input) {
      if (is_vital_[input]) causes.push_back(inputs_[input]);
    }
    for (const std::uint32_t source : connection_.sources) {
      const std::vector<std::uint32_t> wanted = find_junctions(source);
      if (!wanted.empty()) follow(source);
      for (const std::uint32_t vertex : wanted) causes.push_back(cut_[vertex]);
    }
    std::erase(causes, kIntact);
    sort_unique(causes);
    return causes;
  }

 private:
  void find_region(std::uint32_t source) {
    for (const std::uint32_t vertex : region_) reached_by_[vertex] = UINT32_MAX;
    region_ = {source};
    reached_by_[source] = source;
    for (std::size_t next = 0; next < region_.size();) {
      for (const Arcs::Arc& arc : leaving_[region_[next++]]) {
        if (std::exchange(reached_by_[arc.other], source) != source) region_.push_back(arc.other);
      }
    }
    if (!has_cycles_) std::ranges::sort(region_, {}, [this](std::uint32_t vertex) { return ranks_[vertex]; });
  }

  /// Goes back from the targets while there is one way in, and notes all on it as vital. Returns where ways
  /// meet.
  std::vector<std::uint32_t> find_junctions(std::uint32_t source) {
    budget_.check();
    find_region(source);
    const auto note_vital = [this](std::uint32_t input) {
      if (input != Network::kPerfect) is_vital_[input] = true;
    };
    const auto is_usable = [&](const Arcs::Arc& arc) { return reached_by_[arc.other] == source; };
    for (const std::uint32_t vertex : region_) is_needed_[vertex] = false;
    note_vital(network_.vertices[source]);
    std::vector<std::uint32_t> junctions;
    for (std::uint32_t vertex : connection_.targets) {
      while (vertex != source && !is_needed_[vertex]) {
        is_needed_[vertex] = true;
        note_vital(network_.vertices[vertex]);
        if (std::ranges::count_if(entering_[vertex], is_usable) > 1) {
          junctions.push_back(vertex);
          break;
        }
        const Arcs::Arc& only = *std::ranges::find_if(entering_[vertex], is_usable);
        note_vital(only.input);
        vertex = only.other;
      }
    }
    return junctions;
  }

  /// What is vital fails the connection by itself, and can be taken to work everywhere else.
  [[nodiscard]] NodeId failure_of(std::uint32_t input) const {
    return input == Network::kPerfect || is_vital_[input] ? kIntact : inputs_[input];
  }

  NodeId join(Kind kind, std::vector<NodeId> parts) {
    const auto [idle, deciding] =
        kind == Kind::Or ? std::pair(kIntact, kSevered) : std::pair(kSevered, kIntact);
    if (std::ranges::count(parts, deciding) > 0) return deciding;
    std::erase(parts, idle);
    sort_unique(parts);
    if (parts.size() < 2) return parts.empty() ? idle : parts.front();
    const auto [entry, is_new] = known_.try_emplace({kind, std::move(parts)});
    if (is_new) entry->second = add_gate_(kind, entry->first.second);
    return entry->second;
  }

  void follow(std::uint32_t source) {
    for (const std::uint32_t vertex : region_) cut_[vertex] = vertex == source ? kIntact : kSevered;
    for (std::size_t round = 0; round < (has_cycles_ ? region_.size() - 1 : 1); ++round) {
      budget_.check();
      for (const std::uint32_t vertex : std::span(region_).subspan(1)) {
        std::vector<NodeId> ways;
        for (const auto& [other, input] : entering_[vertex]) {
          if (reached_by_[other] == source) ways.push_back(join(Kind::Or, {failure_of(input), cut_[other]}));
        }
        cut_[vertex] =
            join(Kind::Or, {failure_of(network_.vertices[vertex]), join(Kind::And, std::move(ways))});
      }
    }
  }

  const Connection& connection_;
  const Network& network_;
  std::span<const NodeId> inputs_;
  const AddGate& add_gate_;
  const Budget& budget_;
  Arcs leaving_, entering_;
  bool has_cycles_;
  std::vector<std::uint32_t> ranks_, reached_by_, region_;
  std::vector<bool> is_vital_, is_needed_;
  std::vector<NodeId> cut_;
  std::map<std::pair<Kind, std::vector<NodeId>>, NodeId> known_;
};

}  // namespace

std::vector<NodeId> follow_paths(const Connection& connection, std::span<const NodeId> inputs,
                                 const AddGate& add_gate, const Budget& budget) {
  return PathFollower(connection, inputs, add_gate, budget).run();
}

}  // namespace failtime::eval

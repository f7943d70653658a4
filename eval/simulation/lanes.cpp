#include "eval/simulation/lanes.h"

#include <algorithm>
#include <array>
#include <bit>

#include "eval/methods/connectivity/route.h"

namespace failtime::eval::sim {

LaneLogic::LaneLogic(const System& system, std::span<const NodeId> gates)
    : top_(system.top()), failed_(system.size()) {
  for (const NodeId id : gates) {
    const bool connects = system.kind(id) == Kind::Connects;
    gates_.push_back(
        {id, system.kind(id), system.inputs(id), connects ? routes_.size() : system.threshold(id)});
    if (!connects) continue;
    Connection connection = essential_part(system.connection(id));
    // Over two-way links, all are joined if one reaches the others.
    if (std::ranges::all_of(connection.network->links, &Network::Link::is_two_way)) {
      connection.targets.insert(connection.targets.end(), connection.sources.begin(),
                                connection.sources.end());
      connection.sources.resize(1);
    }
    reached_.resize(std::max(reached_.size(), connection.network->vertices.size()));
    routes_.push_back({connection, Arcs(*connection.network, true)});
  }
  is_open_.resize(reached_.size());
}

Lanes LaneLogic::run() {
  for (const Gate& gate : gates_) {
    Lanes failed = 0;
    if (gate.kind == Kind::Connects) {
      failed = cut(gate);
    } else if (gate.argument == 1) {
      for (const NodeId input : gate.inputs) failed |= failed_[input];
    } else if (gate.argument == gate.inputs.size()) {
      failed = ~failed;
      for (const NodeId input : gate.inputs) failed &= failed_[input];
    } else {
      failed = vote(gate);
    }
    failed_[gate.id] = gate.kind == Kind::Not ? ~failed : failed;
  }
  return failed_[top_];
}

/// A binary counter in each lane, which starts so that it overflows at the threshold.
Lanes LaneLogic::vote(const Gate& gate) const {
  const auto bits = static_cast<std::size_t>(std::bit_width(gate.argument));
  const std::size_t start = (std::size_t{1} << bits) - gate.argument;
  std::array<Lanes, 32> counter{};
  for (std::size_t bit = 0; bit < bits; ++bit) counter[bit] = (start >> bit) % 2 == 1 ? ~Lanes{0} : 0;
  Lanes overflown = 0;
  for (const NodeId input : gate.inputs) {
    Lanes carry = failed_[input];
    for (std::size_t bit = 0; bit < bits && carry != 0; ++bit)
      carry &= std::exchange(counter[bit], counter[bit] ^ carry);
    overflown |= carry;
  }
  return overflown;
}

Lanes LaneLogic::cut(const Gate& gate) {
  const auto& [connection, leaving] = routes_[gate.argument];
  const auto works = [&](std::uint32_t input) {
    return input == Network::kPerfect ? ~Lanes{0} : ~failed_[gate.inputs[input]];
  };
  works_.clear();
  for (const std::uint32_t input : connection.network->vertices) works_.push_back(works(input));
  const auto reach = [this](std::uint32_t vertex, Lanes lanes) {
    const Lanes fresh = lanes & works_[vertex] & ~reached_[vertex];
    if (fresh == 0) return;
    reached_[vertex] |= fresh;
    if (std::exchange(is_open_[vertex], 1) == 0) open_.push_back(vertex);
  };
  Lanes joined = ~Lanes{0};
  for (const std::uint32_t source : connection.sources) {
    reach(source, joined);
    for (std::size_t next = 0; next < open_.size();) {
      const std::uint32_t vertex = open_[next++];
      is_open_[vertex] = 0;
      for (const auto& [other, input] : leaving[vertex]) reach(other, reached_[vertex] & works(input));
    }
    for (const std::uint32_t target : connection.targets) joined &= reached_[target];
    for (const std::uint32_t vertex : open_) reached_[vertex] = 0;
    open_.clear();
  }
  return ~joined;
}

}  // namespace failtime::eval::sim

#include "core/system/network.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace failtime {

Arcs::Arcs(const Network& network, bool leaving) : first_(network.vertices.size() + 2) {
  const auto for_each_arc = [&](auto visit) {
    for (const auto& [from, to, input, is_two_way] : network.links) {
      if (leaving || is_two_way) visit(from, Arc{to, input});
      if (!leaving || is_two_way) visit(to, Arc{from, input});
    }
  };
  for_each_arc([this](std::uint32_t vertex, Arc /*arc*/) { ++first_[vertex + 2]; });
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  arcs_.resize(first_.back());
  for_each_arc([this](std::uint32_t vertex, Arc arc) { arcs_[first_[vertex + 1]++] = arc; });
}

Router::Router(const Connection& connection)
    : connection_(connection),
      leaving_(*connection.network, true),
      is_open_(connection.network->vertices.size()) {}

std::optional<std::pair<std::uint32_t, std::uint32_t>> Router::find_gap(
    std::span<const std::uint8_t> failed) {
  const auto works = [failed](std::uint32_t input) {
    return input == Network::kPerfect || failed[input] == 0;
  };
  const auto reach = [&](std::uint32_t vertex, std::uint64_t from) {
    if ((from & ~reached_[vertex]) == 0 || !works(connection_.network->vertices[vertex])) return;
    reached_[vertex] |= from;
    if (std::exchange(is_open_[vertex], 1) == 0) open_.push_back(vertex);
  };
  for (std::span<const std::uint32_t> sources = connection_.sources; !sources.empty();) {
    const std::size_t count = std::min<std::size_t>(sources.size(), 64);
    reached_.assign(is_open_.size(), 0);
    open_.clear();
    for (std::size_t bit = 0; bit < count; ++bit) reach(sources[bit], std::uint64_t{1} << bit);
    for (std::size_t next = 0; next < open_.size();) {
      const std::uint32_t vertex = open_[next++];
      is_open_[vertex] = 0;
      for (const auto& [other, input] : leaving_[vertex]) {
        if (works(input)) reach(other, reached_[vertex]);
      }
    }
    for (const std::uint32_t target : connection_.targets) {
      const auto first_missing = static_cast<std::size_t>(std::countr_one(reached_[target]));
      if (first_missing < count) return std::pair(sources[first_missing], target);
    }
    sources = sources.subspan(count);
  }
  return std::nullopt;
}

}  // namespace failtime

#include "eval/methods/connectivity/route.h"

#include <fmt/format.h>

#include "base/narrow.h"

namespace failtime::eval {
namespace {

std::vector<bool> reached_from(const Network& network, std::vector<std::uint32_t> open, bool forwards) {
  const Arcs arcs(network, forwards);
  std::vector<bool> reached(network.vertices.size());
  for (const std::uint32_t vertex : open) reached[vertex] = true;
  while (!open.empty()) {
    const std::span<const Arcs::Arc> next = arcs[open.back()];
    open.pop_back();
    for (const Arcs::Arc& arc : next) {
      if (!reached[arc.other]) open.push_back(arc.other);
      reached[arc.other] = true;
    }
  }
  return reached;
}

}  // namespace

Connection essential_part(const Connection& connection) {
  const Network& whole = *connection.network;
  const std::vector<bool> ahead = reached_from(whole, connection.sources, true);
  const std::vector<bool> behind = reached_from(whole, connection.targets, false);
  const bool turns = connection.targets.size() < connection.sources.size();
  const auto is_between = [&](std::size_t vertex) { return ahead[vertex] && behind[vertex]; };
  Network part;
  std::vector<std::uint32_t> numbers(whole.vertices.size());
  for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex) {
    numbers[vertex] = narrow(part.vertices.size());
    if (is_between(vertex)) part.vertices.push_back(whole.vertices[vertex]);
  }
  for (const auto& [from, to, input, is_two_way] : whole.links) {
    if (from != to && is_between(from) && is_between(to))
      part.links.push_back({numbers[turns ? to : from], numbers[turns ? from : to], input, is_two_way});
  }
  Connection result = {std::make_shared<Network>(std::move(part)), connection.sources, connection.targets};
  if (turns) std::swap(result.sources, result.targets);
  for (std::vector<std::uint32_t>* ends : {&result.sources, &result.targets}) {
    for (std::uint32_t& vertex : *ends) vertex = numbers[vertex];
  }
  return result;
}

std::optional<std::vector<std::uint32_t>> order_by_flow(const Network& network) {
  const Arcs leaving(network, true);
  const std::uint32_t count = narrow(network.vertices.size());
  std::vector<std::uint32_t> waiting(count);
  for (std::uint32_t vertex = 0; vertex < count; ++vertex) {
    for (const Arcs::Arc& arc : leaving[vertex]) ++waiting[arc.other];
  }
  std::vector<std::uint32_t> order;
  for (std::uint32_t vertex = 0; vertex < count; ++vertex) {
    if (waiting[vertex] == 0) order.push_back(vertex);
  }
  for (std::size_t next = 0; next < order.size();) {
    for (const Arcs::Arc& arc : leaving[order[next++]]) {
      if (--waiting[arc.other] == 0) order.push_back(arc.other);
    }
  }
  return order.size() == count ? std::optional(std::move(order)) : std::nullopt;
}

EngineError too_wide(const Graph& graph, NodeId gate, std::string_view reason) {
  return limit_reached(
      fmt::format("the network of {} is too wide to solve exactly: {}", graph.mention(gate), reason),
      "'failtime simulate' estimates it; with --timeout the exact method tries for that long",
      graph.place(gate));
}

}  // namespace failtime::eval

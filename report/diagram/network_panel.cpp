#include <fmt/format.h>

#include <algorithm>

#include "base/sorting.h"
#include "report/diagram/panels.h"

namespace failtime::report::diagram {
namespace {

constexpr std::size_t kMostUnstacked = 200, kMostInNetwork = 1500;

enum class Merging : std::uint8_t { None, Rows, Families };

/// How many links lie between each vertex and the nearest source, whatever their direction.
std::vector<std::uint32_t> distances_from_sources(const Connection& connection) {
  const std::array both_ways = {Arcs(*connection.network, true), Arcs(*connection.network, false)};
  std::vector<std::uint32_t> distances(connection.network->vertices.size(), UINT32_MAX);
  std::vector<std::uint32_t> queue = {connection.sources.front()};
  distances[queue.front()] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const Arcs& arcs : both_ways) {
      for (const Arcs::Arc& arc : arcs[queue[next]]) {
        if (distances[arc.other] != UINT32_MAX) continue;
        distances[arc.other] = distances[queue[next]] + 1;
        queue.push_back(arc.other);
      }
    }
  }
  return distances;
}

class NetworkDrafter {
 public:
  NetworkDrafter(NodeId connects, const Captioner& captioner, const Overlay& overlay, Merging merging)
      : captioner_(captioner),
        overlay_(overlay),
        blocks_(captioner.graph.inputs(connects)),
        connection_(captioner.graph.connection(connects)),
        network_(*connection_.network),
        junctions_(captioner.subject.written.networks.at(&network_).vertices),
        merging_(merging) {
    group_vertices();
    group_links();
  }

  [[nodiscard]] std::size_t size() const { return vertices_.size() + bundles_.size(); }

  Panel run() && {
    Panel panel = {Panel::Style::Network};
    for (const std::vector<std::uint32_t>& group : vertices_) panel.add(vertex_symbol(group));
    for (auto& [key, bundle] : bundles_) {
      const auto& [from, to, is_two_way, block] = key;
      const std::string count = times(std::to_string(bundle.links));
      if (bundle.blocks.empty()) {
        panel.links.push_back({from, to, bundle.links > 1 ? count : "", !is_two_way});
        continue;
      }
      sort_unique(bundle.blocks);
      const std::size_t middle =
          panel.add({Shape::Block,
                     captioner_.caption_of(
                         bundle.blocks, bundle.links > 1 ? fmt::format("on {} links", bundle.links) : "")});
      panel.links.insert(panel.links.end(), {{from, middle}, {middle, to, "", !is_two_way}});
    }
    return panel;
  }

 private:
  using Group = std::tuple<std::size_t, std::string_view, int>;
  struct Bundle {
    std::size_t links = 0;
    Stack blocks;
  };

  [[nodiscard]] Group group_of(std::string_view name, std::size_t number, int sort) const {
    return {merging_ == Merging::None || name.empty() ? number : 0,
            family_of(name, merging_ == Merging::Rows), sort};
  }

  [[nodiscard]] Group group_of_block(std::uint32_t input, std::size_t number) const {
    if (input == Network::kPerfect) return group_of("-", number, 0);
    return group_of(captioner_.graph.name(blocks_[input]), number,
                    overlay_.sort ? overlay_.sort(blocks_[input]) : 0);
  }

  [[nodiscard]] std::string role_of(std::uint32_t vertex) const {
    const bool is_source = std::ranges::binary_search(connection_.sources, vertex);
    const bool is_target = std::ranges::binary_search(connection_.targets, vertex);
    return is_source ? (is_target ? "from and to" : "from") : (is_target ? "to" : "");
  }

  void group_vertices() {
    std::map<std::pair<Group, std::string>, std::size_t> places;
    for (std::uint32_t vertex = 0; vertex < network_.vertices.size(); ++vertex) {
      const std::uint32_t input = network_.vertices[vertex];
      const Group group = input == Network::kPerfect ? group_of(junctions_.name(node_at(vertex)), vertex, 0)
                                                     : group_of_block(input, vertex);
      const auto [place, is_new] = places.try_emplace({group, role_of(vertex)}, vertices_.size());
      if (is_new) vertices_.emplace_back();
      vertices_[place->second].push_back(vertex);
      place_of_.push_back(place->second);
    }
  }

  /// A two-way link is laid away from the source.
  void group_links() {
    const std::vector<std::uint32_t> distances = distances_from_sources(connection_);
    const auto rank_of = [&](std::size_t place) {
      return std::pair(distances[vertices_[place].front()], place);
    };
    for (std::size_t i = 0; i < network_.links.size(); ++i) {
      const Network::Link& link = network_.links[i];
      std::size_t from = place_of_[link.from];
      std::size_t to = place_of_[link.to];
      if (link.is_two_way && rank_of(to) < rank_of(from)) std::swap(from, to);
      Bundle& bundle = bundles_[{from, to, link.is_two_way, group_of_block(link.input, i)}];
      ++bundle.links;
      if (link.input != Network::kPerfect) bundle.blocks.push_back(blocks_[link.input]);
    }
  }

  [[nodiscard]] Symbol vertex_symbol(const std::vector<std::uint32_t>& group) const {
    const bool is_junction = network_.vertices[group.front()] == Network::kPerfect;
    Stack members;
    for (const std::uint32_t vertex : group)
      members.push_back(is_junction ? node_at(vertex) : blocks_[network_.vertices[vertex]]);
    Symbol symbol = {is_junction ? Shape::Junction : Shape::Block,
                     is_junction ? Caption{name_of(junctions_, members), {}, drawing::white, group.size() > 1}
                                 : captioner_.caption_of(members)};
    if (is_junction && group.size() > 1) symbol.caption.lines.push_back(times(std::to_string(group.size())));
    symbol.mark = role_of(group.front());
    return symbol;
  }

  const Captioner& captioner_;
  const Overlay& overlay_;
  std::span<const NodeId> blocks_;
  const Connection& connection_;
  const Network& network_;
  const Graph& junctions_;
  Merging merging_;
  std::vector<std::vector<std::uint32_t>> vertices_;
  std::vector<std::size_t> place_of_;
  std::map<std::tuple<std::size_t, std::size_t, bool, Group>, Bundle> bundles_;
};

}  // namespace

Panel network_panel(NodeId connects, const Captioner& captioner, const Overlay& overlay) {
  const Network& network = *captioner.graph.connection(connects).network;
  const std::size_t size = network.vertices.size() + network.links.size();
  const bool expands = captioner.subject.expands;
  if (size <= (expands ? kMostInNetwork : kMostUnstacked))
    return NetworkDrafter(connects, captioner, overlay, Merging::None).run();
  for (const Merging merging : {Merging::Rows, Merging::Families}) {
    NetworkDrafter drafter(connects, captioner, overlay, merging);
    if (!expands && drafter.size() <= (merging == Merging::Rows ? kMostUnstacked : kMostInNetwork))
      return std::move(drafter).run();
  }
  throw limit_reached(fmt::format("a network of {} vertices and {} links is too large to draw",
                                  network.vertices.size(), network.links.size()),
                      fmt::format("a picture has room for {} of both, or of their families", kMostInNetwork),
                      captioner.graph.place(connects));
}

}  // namespace failtime::report::diagram

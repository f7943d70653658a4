#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace failtime {

/// Vertices and links, each of which may need one of the inputs of a gate to work.
struct Network {
  static constexpr std::uint32_t kPerfect = UINT32_MAX;

  struct Link {
    std::uint32_t from, to, input;
    bool is_two_way;
    auto operator<=>(const Link&) const = default;
  };

  std::vector<std::uint32_t> vertices;  ///< The position of each one's input.
  std::vector<Link> links;
  auto operator<=>(const Network&) const = default;
};

/// What a `connects` asks: that every source reaches every target.
struct Connection {
  std::shared_ptr<const Network> network;
  std::vector<std::uint32_t> sources, targets;
};

/// For each vertex, the links by which it can be left, or else those by which it can be entered.
class Arcs {
 public:
  struct Arc {
    std::uint32_t other, input;
  };
  Arcs(const Network& network, bool leaving);
  [[nodiscard]] std::span<const Arc> operator[](std::uint32_t vertex) const {
    return std::span(arcs_).subspan(first_[vertex], first_[vertex + 1] - first_[vertex]);
  }

 private:
  std::vector<std::uint32_t> first_;
  std::vector<Arc> arcs_;
};

/// The meaning of a connection.
class Router {
 public:
  explicit Router(const Connection& connection);

  /// A source and a target that it cannot reach, given a flag for each input that has failed.
  [[nodiscard]] std::optional<std::pair<std::uint32_t, std::uint32_t>> find_gap(
      std::span<const std::uint8_t> failed);

 private:
  Connection connection_;
  Arcs leaving_;
  std::vector<std::uint64_t> reached_;  // A bit for each of 64 sources.
  std::vector<std::uint32_t> open_;
  std::vector<std::uint8_t> is_open_;
};

}  // namespace failtime

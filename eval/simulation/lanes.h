#pragma once

#include <cstdint>
#include <vector>

#include "core/system/system.h"

namespace failtime::eval::sim {

/// A bit for each of 64 samples.
using Lanes = std::uint64_t;
constexpr std::size_t kLaneCount = 64;

[[nodiscard]] constexpr Lanes first_lanes(std::size_t count) {
  return count == kLaneCount ? ~Lanes{0} : (Lanes{1} << count) - 1;
}

/// Static gates and connections, for 64 samples at once.
class LaneLogic {
 public:
  /// `gates` are those to compute, each after its inputs. All their other inputs are leaves.
  LaneLogic(const System& system, std::span<const NodeId> gates);

  /// Where a leaf is failed.
  [[nodiscard]] Lanes& operator[](NodeId leaf) { return failed_[leaf]; }
  /// Where the top is.
  [[nodiscard]] Lanes run();

 private:
  struct Gate {
    NodeId id;
    Kind kind;
    std::span<const NodeId> inputs;
    std::size_t argument;  ///< The threshold, or the number of its route.
  };
  struct Route {
    Connection connection;
    Arcs leaving;
  };

  [[nodiscard]] Lanes vote(const Gate& gate) const;
  [[nodiscard]] Lanes cut(const Gate& gate);

  NodeId top_;
  std::vector<Gate> gates_;
  std::vector<Route> routes_;
  NodeMap<Lanes> failed_;
  std::vector<Lanes> reached_, works_;
  std::vector<std::uint32_t> open_;
  std::vector<std::uint8_t> is_open_;
};

}  // namespace failtime::eval::sim

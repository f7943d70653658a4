#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "numeric/rational.h"

namespace failtime {

/// Something that moves between states, some of which are down. It may have cycles.
struct Ctmc {
  struct Move {
    std::uint32_t from, to;
    std::uint32_t rate;  ///< An index into `rates`. No rate is 0.
    auto operator<=>(const Move&) const = default;
  };
  struct Start {
    std::uint32_t state;
    Rational probability;
    auto operator<=>(const Start&) const = default;
  };
  /// At each multiple of the period, every state gives way to another.
  struct Clock {
    Rational period;
    std::vector<std::uint32_t> next;
    auto operator<=>(const Clock&) const = default;
  };

  std::vector<std::uint8_t> down;  ///< 1 or 0 for each state.
  std::vector<Move> moves;         ///< Sorted by the state that they leave.
  std::vector<Rational> rates;
  std::vector<Start> starts;
  std::vector<Clock> clocks;
  bool recovers = false;  ///< A state that is down can be left for one that is up.

  [[nodiscard]] std::size_t size() const { return down.size(); }
  auto operator<=>(const Ctmc&) const = default;
};

/// Only the states that can be reached, with the moves sorted and `recovers` set.
[[nodiscard]] Ctmc tidied(const Ctmc& process);

/// The same process, stopped when it first goes down.
[[nodiscard]] Ctmc until_down(Ctmc process);

}  // namespace failtime

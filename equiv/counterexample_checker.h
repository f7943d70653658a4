#pragma once

#include <optional>

#include "equiv/replay.h"

namespace failtime::equiv {

/// Confirms differences by playing them on the two systems as they were before any simplification.
class Referee {
 public:
  Referee(const Both<System>& systems, const Budget& budget) : systems_(systems), budget_(budget) {}

  [[nodiscard]] const Both<System>& systems() const { return systems_; }

  /// Whether the tops stand differently after the history.
  [[nodiscard]] bool separates(const History& history) {
    return player(0).outlook(history) != player(1).outlook(history);
  }

  /// A pace of the component in each system, if one system has none of the paces that the other may
  /// have. With `wanted`, it is enough that this side has that pace and the other has not.
  [[nodiscard]] std::optional<Both<Pace>> paces_apart(
      const History& history, std::string_view component,
      std::optional<std::pair<std::size_t, Number>> wanted = {});

  [[nodiscard]] Player& player(std::size_t side) {
    if (!players_[side]) players_[side].emplace(systems_[side], budget_);
    return *players_[side];
  }

 private:
  const Both<System>& systems_;
  const Budget& budget_;
  Both<std::optional<Player>> players_;
};

}  // namespace failtime::equiv

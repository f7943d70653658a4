#pragma once

#include <vector>

#include "core/system/system.h"

namespace failtime::eval {

/// A part of a system that nothing outside it influences.
struct DynamicModule {
  System system;
  std::vector<NodeId> outputs;  ///< The elements that the rest of the system watches.
  NodeMap<bool> single_points;  ///< The failure of these is the failure of the whole.
  bool has_spare_race;          ///< Two spare gates may want one spare in the same instant.

  [[nodiscard]] std::vector<NodeId> list_single_points() const {
    std::vector<NodeId> list;
    for (const NodeId id : system.ids()) {
      if (single_points[id]) list.push_back(id);
    }
    return list;
  }
};

/// Whether the component's life is a run of exponential phases, or is decided at time 0.
[[nodiscard]] inline bool is_markovian(const Lifetime& lifetime, bool waits) {
  if (waits && lifetime.dormant && !std::holds_alternative<law::Exponential>(*lifetime.dormant)) return false;
  if (const auto* gamma = std::get_if<law::Gamma>(&lifetime.life)) return gamma->shape.integer().has_value();
  return std::holds_alternative<law::Exponential>(lifetime.life) || is_decided_at_start(lifetime);
}

[[nodiscard]] inline std::uint32_t phase_count(const Lifetime& lifetime) {
  const auto* gamma = std::get_if<law::Gamma>(&lifetime.life);
  return gamma ? static_cast<std::uint32_t>(gamma->shape.integer().value()) : 1;
}

}  // namespace failtime::eval

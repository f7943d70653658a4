#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/system/system.h"

namespace failtime::eval {

/// The part of a gate's connection that lies between its sources and its targets. It is turned round if
/// that leaves fewer sources.
[[nodiscard]] Connection essential_part(const Connection& connection);

/// The vertices, each before those that it leads to. Empty if there is a cycle.
[[nodiscard]] std::optional<std::vector<std::uint32_t>> order_by_flow(const Network& network);

/// For a network that no exact method can finish.
[[nodiscard]] EngineError too_wide(const Graph& graph, NodeId gate, std::string_view reason);

}  // namespace failtime::eval

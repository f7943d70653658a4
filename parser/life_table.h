#pragma once

#include <cstdint>
#include <optional>

#include "base/diagnostics.h"
#include "core/system/lifetime.h"

namespace failtime::parser {

/// Reads CSV rows of a time and a probability: of having failed, or of working if the header says
/// so. Empty if a mistake was reported.
[[nodiscard]] std::optional<law::Table> read_life_table(const Sources& sources, std::uint32_t file,
                                                        Diagnostics& diagnostics);

}  // namespace failtime::parser

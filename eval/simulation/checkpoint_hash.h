#pragma once

#include <string>
#include <string_view>

#include "core/system/system.h"
#include "eval/simulation/request.h"

// What checkpoints hash. Released checkpoints depend on every code, word and space of it, so it shares none
// with messages or enums. Something new may be spelled only where a model uses it.

namespace failtime::eval::sim {

/// CRC-64/XZ, as 16 digits.
[[nodiscard]] std::string checksum_of(std::string_view text);

/// The system with its nodes by height, and those of one height in the order of their expansion. What a seed
/// draws follows the order of the nodes, so every simulation takes this one, with or without a checkpoint.
[[nodiscard]] System in_checkpoint_order(System system);

/// Of all that the result depends on. Names, comments and the layout of the file are not part of that.
[[nodiscard]] std::string hash_of_job(const System& system, const Request& request);

/// Of a system that a simulation has derived, and of what is done with it.
[[nodiscard]] std::string hash_of_part(const System& part, std::string_view purpose);

}  // namespace failtime::eval::sim

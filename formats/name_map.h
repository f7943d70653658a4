#pragma once

#include <map>
#include <span>
#include <string>

#include "core/system/system.h"

namespace failtime::formats {

/// Reads the file of `--map`: for components and families of the second system, their names in the first.
[[nodiscard]] std::map<std::string, std::string, std::less<>> read_name_map(const std::string& path,
                                                                            std::span<const System> systems);

/// The same for members of a family in one system that the other has under their plain names, as X_1 for
/// X[1].
[[nodiscard]] std::map<std::string, std::string, std::less<>> pair_plain_names(
    std::span<const System> systems);

}  // namespace failtime::formats

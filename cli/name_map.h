#pragma once

#include <map>
#include <span>
#include <string>

#include "core/system.h"

namespace failtime::cli {

/// Reads the file of `--map`: for components and families of the second system, their names in the first.
[[nodiscard]] std::map<std::string, std::string, std::less<>> read_name_map(const std::string& path,
                                                                            std::span<const System> systems);

}  // namespace failtime::cli

#pragma once

#include <span>
#include <string>
#include <string_view>

namespace failtime::io {

/// Refuses, before any work is done, a file that cannot be written or that is one of the inputs.
void check_destination(const std::string& path, std::span<const std::string> inputs);

/// Whole or not at all.
void write_file(const std::string& path, std::string_view bytes);

}  // namespace failtime::io

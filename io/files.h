#pragma once

#include <span>
#include <string>
#include <string_view>

namespace failtime::io {

// These refuse a destination before any work is done.
void check_not_among(const std::string& path, std::span<const std::string> inputs);
void check_writable(const std::string& path);

/// Whole or not at all.
void write_file(const std::string& path, std::string_view bytes);

}  // namespace failtime::io

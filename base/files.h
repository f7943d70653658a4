#pragma once

#include <filesystem>
#include <istream>
#include <span>
#include <string>
#include <string_view>

#include "base/diagnostics.h"

namespace failtime {

/// The bytes of a file. Throws an `EngineError` that points at `asked_at` if it cannot be read.
[[nodiscard]] std::string read_file(const std::filesystem::path& path, const Sources& sources = {},
                                    Span asked_at = {});
[[nodiscard]] std::string read_stream(std::istream& stream, std::string_view name);

// These refuse a destination before any work is done.
void check_not_among(const std::string& path, std::span<const std::string> inputs);
void check_writable(const std::string& path);

/// Whether it names a device, a pipe or an open descriptor, and so no place in a folder.
[[nodiscard]] bool is_stream(const std::string& path);

/// Leaves links, owner and rights as a shell's `>` would. It writes whole or not at all, except that a kill
/// can cut short a file that has to be written in place.
void write_file(const std::string& path, std::string_view bytes);

}  // namespace failtime

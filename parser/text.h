#pragma once

#include <cstdint>
#include <filesystem>
#include <istream>
#include <string>
#include <string_view>

#include "core/diagnostics.h"

namespace failtime::parser {

/// The bytes of a file. Throws a `Refusal` that points at `asked_at` if it cannot be read.
[[nodiscard]] std::string read_file(const std::filesystem::path& path, const Sources& sources = {},
                                    Span asked_at = {});
[[nodiscard]] std::string read_stream(std::istream& stream, std::string_view name);

/// Adds the bytes to the sources as UTF-8 text. Throws a `Refusal` if they are not text.
[[nodiscard]] std::uint32_t add_text(Sources& sources, std::string name, std::string bytes);

/// Where a file lies that a model names at this place.
[[nodiscard]] std::filesystem::path path_from(const Sources& sources, Span where, const std::string& name);
/// The same for all paths to one file.
[[nodiscard]] std::filesystem::path identity_of(const std::filesystem::path& path);

struct Character {
  char32_t code;
  std::size_t bytes;  ///< Zero if the text does not begin with valid UTF-8.
};

[[nodiscard]] Character first_character(std::string_view text);

}  // namespace failtime::parser

#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "base/diagnostics.h"

namespace failtime::parser {

[[nodiscard]] bool is_xml(std::string_view text);
/// No statement of the model language begins with a brace.
[[nodiscard]] bool is_json(std::string_view text);

/// A table has unquoted names, of which curly quotes may be a part.
enum class Quotes : std::uint8_t { Straightened, Kept };

/// Adds the bytes to the sources as plain UTF-8 text. Throws an `EngineError` if they are not text.
[[nodiscard]] std::uint32_t add_text(Sources& sources, std::string name, std::string bytes,
                                     Quotes quotes = Quotes::Straightened);
/// Such as a name from outside a file, as it would be inside one. What is not text stays as it is.
[[nodiscard]] std::string as_plain_text(const std::string& bytes);

/// Where a file lies that a model names at this place.
[[nodiscard]] std::filesystem::path path_from(const Sources& sources, Span where, const std::string& name);
/// The same for all paths to one file.
[[nodiscard]] std::filesystem::path identity_of(const std::filesystem::path& path);

}  // namespace failtime::parser

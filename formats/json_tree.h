#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/diagnostics.h"

namespace failtime::formats {

/// A JSON value that knows its place, and keeps its numbers as they were written.
struct Json {
  enum class Form : std::uint8_t { Scalar, Null, List, Object };
  Form form = Form::Null;
  std::string key, text;
  Span where;
  std::vector<Json> members;

  /// Null if there is no such member, or if its value is null.
  [[nodiscard]] const Json* find(std::string_view name) const;
};

/// Empty if the file is not JSON, which is reported.
[[nodiscard]] std::optional<Json> parse_json(const Sources& sources, std::uint32_t file,
                                             Diagnostics& diagnostics);

}  // namespace failtime::formats

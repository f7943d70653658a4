#pragma once

#include <cstdint>
#include <optional>

namespace failtime::report {

enum class Format : std::uint8_t { Table, Csv, Json };

struct Style {
  Format format = Format::Table;
  std::optional<int> digits{};

  /// A table shows the digits that are promised; the formats for programs show all of a double's.
  [[nodiscard]] int shown_digits() const { return digits.value_or(format == Format::Table ? 10 : 15); }
};

}  // namespace failtime::report

#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace failtime::report {

/// Rows of cells; the first row is the header.
using Table = std::vector<std::vector<std::string>>;

/// A table with the lines that explain it.
struct Passage {
  Table table;
  std::string remarks;
};

[[nodiscard]] std::string to_text(const Passage& passage);
[[nodiscard]] std::string to_columns(const Table& table);
[[nodiscard]] std::string to_csv(const Table& table);

/// A name for a CSV cell, marked as text if a spreadsheet would run it as a formula.
[[nodiscard]] std::string as_csv_text(std::string_view name);
/// Text with the control characters replaced, which a terminal would obey.
[[nodiscard]] std::string printable(std::string_view text);

}  // namespace failtime::report

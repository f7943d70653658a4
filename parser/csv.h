#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/diagnostics.h"

namespace failtime::parser {

struct Cell {
  std::string text;  ///< Without its quotes and the spaces around it.
  Span where;
};

using CsvRow = std::vector<Cell>;

struct Csv {
  std::vector<CsvRow> rows;  ///< Without empty ones, comments, and empty columns at either side.
  char separator = ',';
  bool is_whole = true;
};

/// Cells are separated by what most rows have: semicolons, tabs, commas, or else spaces.
[[nodiscard]] Csv read_csv(const Sources& sources, std::uint32_t file, Diagnostics& diagnostics);

using Column = std::vector<Cell*>;
[[nodiscard]] Column column_of(std::span<CsvRow> rows, std::size_t position);

/// With either decimal sign.
[[nodiscard]] bool is_numeral(std::string_view text);

/// Gives all numbers of a file a decimal point. Returns false, after reporting it, if a comma or a point
/// could also be a mark between thousands.
[[nodiscard]] bool settle_decimal_sign(std::span<const Column> columns, char separator,
                                       Diagnostics& diagnostics);

}  // namespace failtime::parser

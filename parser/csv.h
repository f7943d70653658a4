#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/diagnostics.h"

namespace failtime::parser {

struct Cell {
  std::string text;  ///< Without its quotes and the spaces around it.
  Span where;
};

using CsvRow = std::vector<Cell>;

/// The rows of a file, without empty ones and those that begin with '#'. Cells are separated by what the
/// first row has: semicolons, tabs, commas, or else spaces.
[[nodiscard]] std::vector<CsvRow> read_csv(const Sources& sources, std::uint32_t file,
                                           Diagnostics& diagnostics);

}  // namespace failtime::parser

#pragma once

#include <span>
#include <string>

#include "analysis/result_table.h"
#include "analysis/sweep.h"
#include "report/format.h"
#include "report/table.h"

namespace failtime::report {

[[nodiscard]] std::string write_results(const eval::ResultTable& results, const Style& style);
[[nodiscard]] std::string write_sweep(const eval::ParameterSweep& sweep, const Style& style);
/// One table for each name.
[[nodiscard]] std::string write_tops(std::span<const std::string> names,
                                     std::span<const eval::ResultTable> results, const Style& style);

// Parts of those texts.
[[nodiscard]] Passage describe_points(const eval::ResultTable& results, const Style& style);
[[nodiscard]] Table describe_long_run(const eval::ResultTable& results, const Style& style);
/// Of the column's first cell.
[[nodiscard]] std::string describe_range(const eval::Column& column, const Style& style);
[[nodiscard]] std::string describe_method(const eval::ResultTable& results);

[[nodiscard]] std::string to_text(const eval::Time& time);

}  // namespace failtime::report

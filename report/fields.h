#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/result_table.h"

// The names under which the columns of a result table are written. They are JSON keys and CSV columns of a
// release, and so is their order.

namespace failtime::report {

struct Field {
  std::string name;
  std::optional<eval::Value> value;  ///< Empty where only bounds are known, or nothing.
  bool is_for_people = true;         ///< A table has room for one interval of each pair.
};

/// Which ends of a range are written. Rows that stand in one table must agree on that.
struct Ranges {
  eval::RangeKind over_time = eval::RangeKind::None, mttf = eval::RangeKind::None;

  void widen_for(const eval::ResultTable& results);
};

[[nodiscard]] std::vector<Field> fields_at(const eval::ResultTable& results, std::size_t time,
                                           const Ranges& ranges);
[[nodiscard]] std::vector<Field> overall_fields(const eval::ResultTable& results, const Ranges& ranges,
                                                bool with_long_run);

}  // namespace failtime::report

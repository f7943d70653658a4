#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/system/laws/common.h"

namespace failtime::law {

/// Straight lines between rows. The first row is at time 0; times rise, and probabilities never fall.
struct Table {
  struct Row {
    Rational time, failed;
    auto operator<=>(const Row&) const = default;
  };
  std::vector<Row> rows;

  [[nodiscard]] Traits traits() const {
    return {.may_end_at_once = rows.front().failed > 0, .has_kinks = true};
  }
  [[nodiscard]] std::string text(int /*digits*/) const {
    return "a table of " + std::to_string(rows.size()) + " rows";
  }
  [[nodiscard]] Table mapped(const NumberMap& map) const {
    Table result;
    for (const auto& [time, failed] : rows) result.rows.push_back({map(time), map(failed)});
    return result;
  }
  [[nodiscard]] std::optional<Rational> mean_life() const {
    Rational mean = 0;
    for (std::size_t i = 1; i < rows.size(); ++i)
      mean = mean + (rows[i].time - rows[i - 1].time) * (2 - rows[i].failed - rows[i - 1].failed) / 2;
    return rows.back().failed == 1 ? std::optional(mean) : std::nullopt;
  }
  [[nodiscard]] double sensitivity(const std::optional<Rational>& time) const {
    double worst = 1;
    for (std::size_t i = 1; i < rows.size(); ++i) {
      const Rational& row = rows[i].time;
      worst = std::max(worst, static_cast<double>(row / (row - rows[i - 1].time)));
      if (time && *time != row) worst = std::max(worst, std::fabs(static_cast<double>(row / (row - *time))));
    }
    return worst;
  }
  auto operator<=>(const Table&) const = default;
};

}  // namespace failtime::law

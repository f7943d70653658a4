#pragma once

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "support/harness.h"

namespace failtime::test {

struct ConfidenceLimits {
  double value, lower, upper;
  [[nodiscard]] bool covers(double truth) const {
    return lower <= truth * (1 + 1e-9) && truth * (1 - 1e-9) <= upper;
  }
  /// Whether it also says something: limits of 0 and 1 would cover anything.
  [[nodiscard]] bool pins(double truth, double relative_width) const {
    return covers(truth) && upper - lower <= relative_width * truth;
  }
};

inline std::vector<Row> simulated(const std::string& model, const std::string& options) {
  const Outcome outcome = run("simulate - --format csv --threads 1 " + options, model);
  REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  return outcome.rows();
}

inline ConfidenceLimits limits_in(const Row& row, const std::string& measure = "unreliability") {
  const std::string prefix = measure == "unreliability" ? "" : measure + '_';
  return {std::stod(row.at(measure)), std::stod(row.at(prefix + "lower")),
          std::stod(row.at(prefix + "upper"))};
}

/// An interval so wide that a miss in all these tests together is a fault.
constexpr std::string_view kSurely = " --plain --confidence 0.9999999 ";

}  // namespace failtime::test

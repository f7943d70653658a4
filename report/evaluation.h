#pragma once

#include <span>
#include <string>
#include <vector>

#include "eval/plan/results.h"
#include "numeric/rational.h"
#include "report/format.h"
#include "report/table.h"

namespace failtime::report {

[[nodiscard]] std::string write_evaluation(const eval::Evaluation& evaluation, const Style& style);

// The parts of that text.
[[nodiscard]] Passage describe_points(const eval::Evaluation& evaluation, const Style& style);
[[nodiscard]] Table describe_long_run(const eval::Evaluation& evaluation, const Style& style);
[[nodiscard]] std::string describe_range(const eval::Ends<eval::Value>& ends, eval::RangeKind spread,
                                         const Style& style);
[[nodiscard]] std::string describe_method(const eval::Evaluation& evaluation);

/// Evaluations of one model over a grid of parameter values.
struct Sweep {
  struct Case {
    std::vector<Rational> values;  ///< One for each parameter.
    bool with_spares = true;
    eval::Evaluation evaluation{};
  };
  std::vector<std::string> parameters;
  bool compares_spares = false;
  std::vector<Case> cases;
};

[[nodiscard]] std::string write_sweep(const Sweep& sweep, const Style& style);

[[nodiscard]] std::string to_text(const eval::Time& time);

}  // namespace failtime::report

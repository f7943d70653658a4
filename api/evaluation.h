#pragma once

#include <failtime/failtime.h>

#include "analysis/reliability.h"
#include "report/plots.h"

namespace failtime::api {

/// What a solution and a simulation have in common.
struct detail::EvaluationData {
  virtual ~EvaluationData() = default;

  [[nodiscard]] virtual std::vector<double> times() const = 0;
  /// The measure is one of the first four.
  [[nodiscard]] virtual std::vector<Quantity> curve(report::Measure measure) const = 0;
  [[nodiscard]] virtual std::optional<Quantity> overall(Measure measure) const = 0;
  [[nodiscard]] virtual report::Chart chart(const report::PlotStyle& style) const = 0;
  [[nodiscard]] virtual std::string write(report::Format format) const = 0;

  std::string method;
  std::vector<std::string> notes;
  std::uint64_t samples = 0;
  bool is_complete = true;
};

/// Refuses a format that cannot show the parts of a solution.
void require_room_for_parts(report::Format format);

[[nodiscard]] eval::Request request_of(const EvaluationOptions& options);

}  // namespace failtime::api

#pragma once

#include "analysis/reliability.h"

// Measures that follow from the curve of the first failure.

namespace failtime::eval {

struct Quantile {
  double time;
  bool is_reached;  ///< If not, `time` is the last that was looked at.
};

/// The first time by which this share of the systems has failed. The curve must not fall.
[[nodiscard]] Quantile find_quantile(Curve& curve, double share, End end);

/// The mean hazard rate between two times; empty where too few survive to tell.
[[nodiscard]] std::optional<ExtendedDouble> mean_hazard(const Probability<ExtendedDouble>& before,
                                                        const Probability<ExtendedDouble>& after,
                                                        double duration);

}  // namespace failtime::eval

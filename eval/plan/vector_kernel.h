#pragma once

#include <cstdint>
#include <span>

namespace failtime::eval {

/// The inner loop of a `LaneProgram`. Both arrays are aligned to a whole row of lanes.
void run_kernel(std::span<const std::uint32_t> code, const double* weights, double* values);

}  // namespace failtime::eval

#pragma once

#include <cstddef>
#include <cstdint>

namespace failtime {

constexpr int kMostDigits = 100;
constexpr std::size_t kMostTimes = 1'000'000;

/// What the variable orders of one decision diagram may take together, unless a time limit is set.
constexpr std::size_t kMostDiagramSteps = 100'000'000;
/// Cut sets, unless a limit is named.
constexpr std::int64_t kMostListedSets = 1'000'000;

}  // namespace failtime

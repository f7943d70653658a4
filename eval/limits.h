#pragma once

#include <cstddef>

namespace failtime::eval {

constexpr int kMostDigits = 100;
constexpr std::size_t kMostTimes = 1'000'000;

}  // namespace failtime::eval

#pragma once

#include <cstdint>
#include <vector>

namespace failtime {

/// Folds a value into a hash.
[[nodiscard]] constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ (hash >> 29U) ^ value) * 0x9E3779B97F4A7C15ULL + 0x2545F4914F6CDD1DULL;
  return hash ^ (hash >> 32U);
}

/// A structure spelled out as numbers, to find structures that are the same.
using Signature = std::vector<std::uint32_t>;

struct SignatureHash {
  std::size_t operator()(const Signature& signature) const {
    std::uint64_t hash = 0;
    for (const std::uint32_t word : signature) hash = mix(hash, word);
    return hash;
  }
};

}  // namespace failtime

#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "base/hash.h"
#include "base/index_table.h"

namespace failtime {

/// Numbers lists of small codes in the order that they are first seen, and stores each in few words.
class PackedSet {
 public:
  /// `widths` has the number of bits of each code.
  explicit PackedSet(std::span<const unsigned> widths) {
    unsigned used = 0;
    for (const unsigned bits : widths) {
      if (used + bits > 64) {
        ++width_;
        used = 0;
      }
      places_.push_back({static_cast<std::uint32_t>(width_ - 1), used});
      used += bits;
    }
  }

  std::size_t find_or_add(std::span<const std::uint32_t> codes) {
    const std::size_t start = words_.size();
    words_.resize(start + width_);
    for (std::size_t i = 0; i < codes.size(); ++i)
      words_[start + places_[i].word] |= std::uint64_t{codes[i]} << places_[i].shift;
    const auto key = std::span(words_).subspan(start);
    std::uint64_t hash = 0;
    for (const std::uint64_t word : key) hash = mix(hash, word);
    const std::size_t number = table_.find_or_add(hash, count_, [&](std::size_t other) {
      return std::ranges::equal(key, std::span(words_).subspan(other * width_, width_));
    });
    if (number == count_) {
      ++count_;
    } else {
      words_.resize(start);
    }
    return number;
  }

  [[nodiscard]] std::size_t bytes() const { return words_.size() * 8 + table_.bytes(); }

 private:
  struct Place {
    std::uint32_t word, shift;
  };
  std::size_t width_ = 1;
  std::uint32_t count_ = 0;
  std::vector<Place> places_;
  std::vector<std::uint64_t> words_;
  IndexTable table_;
};

}  // namespace failtime

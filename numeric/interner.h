#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "base/narrow.h"
#include "numeric/slots.h"

namespace failtime {

/// Gives equal values one number, counting from 0. Values with different slots are different, whatever they
/// are in this compilation: comparing them would tie it to the present order of their parameters.
template <class T>
class Interner {
 public:
  [[nodiscard]] std::optional<std::uint32_t> find(const T& value) const {
    const auto alike = numbers_.find(slots_in(value));
    if (alike == numbers_.end()) return std::nullopt;
    const auto known = alike->second.find(value);
    return known == alike->second.end() ? std::nullopt : std::optional(known->second);
  }

  std::uint32_t intern(const T& value) {
    const auto [entry, is_new] = numbers_[slots_in(value)].try_emplace(value, narrow(values_.size()));
    if (is_new) values_.push_back(value);
    return entry->second;
  }

  [[nodiscard]] const std::vector<T>& values() const { return values_; }

 private:
  std::vector<T> values_;
  std::map<std::vector<SlotId>, std::map<T, std::uint32_t>> numbers_;
};

}  // namespace failtime

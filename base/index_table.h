#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace failtime {

/// Open addressing over things that are stored elsewhere and known by their number.
class IndexTable {
 public:
  static constexpr std::uint32_t kAbsent = UINT32_MAX;

  /// The number of the thing that `matches`; or else `fresh`, which is then entered.
  template <class Matches>
  std::uint32_t find_or_add(std::uint64_t hash, std::uint32_t fresh, Matches matches) {
    if (2 * count_ >= slots_.size()) grow();
    const auto check = static_cast<std::uint32_t>(hash);
    for (std::size_t at = check;; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.number == kAbsent) {
        ++count_;
        slot = {check, fresh};
      } else if (slot.check != check || !matches(slot.number)) {
        continue;
      }
      return slot.number;
    }
  }
  [[nodiscard]] std::size_t bytes() const { return slots_.size() * sizeof(Slot); }

 private:
  struct Slot {
    std::uint32_t check = 0, number = kAbsent;
  };
  void grow() {
    for (const Slot& slot :
         std::exchange(slots_, std::vector<Slot>(std::max<std::size_t>(32, 2 * slots_.size())))) {
      if (slot.number == kAbsent) continue;
      std::size_t at = slot.check;
      while (slots_[at & (slots_.size() - 1)].number != kAbsent) ++at;
      slots_[at & (slots_.size() - 1)] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t count_ = 0;
};

}  // namespace failtime

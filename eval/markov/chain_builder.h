#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "eval/markov/chain.h"

namespace failtime::eval {

/// Open addressing over things that are stored elsewhere and known by their number.
class NumberTable {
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
  void grow();

  std::vector<Slot> slots_;
  std::size_t count_ = 0;
};

/// Collects a chain from its ends backwards, so that states that behave alike become one as they come.
class ChainBuilder {
 public:
  ChainBuilder(std::size_t outputs, bool lump);

  [[nodiscard]] std::uint32_t weight(const Number& value);
  [[nodiscard]] double weight_value(std::uint32_t weight) const { return values_[weight]; }
  [[nodiscard]] std::uint32_t pattern(const Pattern& failed);
  /// The number of a state with these edges, which are sorted and merged in place.
  [[nodiscard]] std::uint32_t state(Chain::Mode mode, std::uint32_t pattern, std::vector<Chain::Edge>& edges);
  /// Whether an unexplored state can follow.
  [[nodiscard]] bool is_partial(std::uint32_t state) const { return partial_[state]; }
  [[nodiscard]] std::size_t bytes() const;
  /// The states that can follow `first`.
  [[nodiscard]] Chain finish(std::uint32_t first) &&;

 private:
  void merge_parallel(std::vector<Chain::Edge>& edges, bool add_weights);
  [[nodiscard]] bool only_delays(std::uint32_t pattern, const std::vector<Chain::Edge>& edges) const;

  bool lump_;
  Chain chain_;
  std::vector<double> values_;
  std::vector<bool> partial_;
  std::map<Number, std::uint32_t> weight_numbers_;
  std::unordered_map<std::uint64_t, std::uint32_t> sums_;
  std::unordered_map<Pattern, std::uint32_t> pattern_numbers_;
  NumberTable table_;
};

}  // namespace failtime::eval

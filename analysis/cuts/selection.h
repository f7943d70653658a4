#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "analysis/cuts/families.h"
#include "base/budget.h"
#include "numeric/rational.h"

namespace failtime::eval {

/// Of an item, or summed over a set. Costs are multiples of a small power of two, so that their sums are
/// exact.
struct Weight {
  std::size_t size = 0;
  double cost = 0;

  [[nodiscard]] static double rounded(double cost) {
    return std::ldexp(std::round(std::ldexp(cost, 36)), -36);
  }
  friend Weight operator+(const Weight& a, const Weight& b) { return {a.size + b.size, a.cost + b.cost}; }
  [[nodiscard]] bool fits(const Weight& most) const { return size <= most.size && cost <= most.cost; }
  bool operator==(const Weight&) const = default;
};

/// The sets of a family whose weight is within a limit. It never lists more of them than are asked for.
class Selection {
 public:
  Selection(const SetFamilies& families, SetFamilies::Id root, std::span<const Weight> items, Weight most,
            const Budget& budget);

  [[nodiscard]] Rational count();
  /// The items of so many sets, the cheapest first.
  [[nodiscard]] std::vector<std::vector<std::uint32_t>> cheapest(std::size_t count);

 private:
  struct Extent {
    Weight least, greatest;
    Rational count;
  };
  /// SetFamilies from each of which a set is yet to be taken. Link 0 ends the list.
  struct Link {
    SetFamilies::Id head;
    std::uint32_t rest;
    Extent whole;
  };
  struct State {
    std::uint32_t link;
    Weight taken;
    bool operator==(const State&) const = default;
  };
  struct StateHash {
    std::size_t operator()(const State& state) const;
  };

  [[nodiscard]] std::uint32_t link(SetFamilies::Id head, std::uint32_t rest);
  [[nodiscard]] bool is_possible(const State& state) const {
    return (state.taken + links_[state.link].whole.least).fits(most_);
  }
  /// The states without and with the factor of the first family.
  [[nodiscard]] std::array<State, 2> fork(const State& state);

  const SetFamilies& families_;
  SetFamilies::Id root_;
  Weight most_;
  const Budget& budget_;
  std::vector<Extent> extents_;
  std::vector<Link> links_;
  std::unordered_map<std::uint64_t, std::uint32_t> link_numbers_;
};

}  // namespace failtime::eval

#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "eval/methods/connectivity/sweep.h"

// What the part of a network behind the frontier can still mean for the rest. Each kind of state is a list of
// words, equal for equal meanings.

namespace failtime::eval {

using FrontierState = std::vector<std::uint32_t>;

enum class Fate : std::uint8_t { Open, Connected, Cut };

/// What a step knows of the sources and the targets.
struct Terminals {
  bool is_source, is_target;  ///< The vertex that enters.
  bool has_source, has_all;   ///< Have entered, with this step.
};

/// For two-way links: which open vertices are joined, a byte for each, and which groups hold a terminal.
class Groups {
 public:
  explicit Groups(std::size_t width) : width_(width) {}
  [[nodiscard]] FrontierState start() const { return FrontierState((width_ + 3) / 4); }

  Fate take(FrontierState& state, const Sweep::Step& step, Terminals terminals, bool works) const {
    const std::span<std::uint8_t> labels = labels_of(state);
    const std::uint8_t own = labels[step.slot];
    if (step.form == Sweep::Step::Form::Leave) {
      labels[step.slot] = 0;
      return own >= kMarked && std::ranges::count(labels, own) == 0 ? Fate::Cut : Fate::Open;
    }
    if (step.form == Sweep::Step::Form::Enter) {
      const bool is_terminal = terminals.is_source || terminals.is_target;
      if (!works) return is_terminal ? Fate::Cut : Fate::Open;
      // No label in use is as high as this, or has it for another slot.
      labels[step.slot] = static_cast<std::uint8_t>(kFresh + step.slot + (is_terminal ? kMarked : 0));
      return is_terminal && terminals.has_all ? judge(labels, labels[step.slot]) : Fate::Open;
    }
    const std::uint8_t other = labels[step.other];
    if (!works || own == 0 || other == 0 || own == other) return Fate::Open;
    std::ranges::replace(labels, std::min(own, other), std::max(own, other));
    return terminals.has_all && std::min(own, other) >= kMarked ? judge(labels, std::max(own, other))
                                                                : Fate::Open;
  }

  /// Must come before a slot is entered again.
  void tidy(FrontierState& state) const {
    std::array<std::uint8_t, kMarked> renamed{};
    std::uint8_t count = 0;
    for (std::uint8_t& label : labels_of(state)) {
      if (label == 0) continue;
      std::uint8_t& name = renamed[label % kMarked];
      if (name == 0) name = ++count;
      label = static_cast<std::uint8_t>(name + (label & kMarked));
    }
  }

 private:
  static constexpr std::uint8_t kFresh = 64, kMarked = 128;

  [[nodiscard]] std::span<std::uint8_t> labels_of(FrontierState& state) const {
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-reinterpret-cast): bytes may alias anything.
    return {reinterpret_cast<std::uint8_t*>(state.data()), width_};
  }
  static Fate judge(std::span<const std::uint8_t> labels, std::uint8_t marked) {
    return std::ranges::all_of(labels,
                               [marked](std::uint8_t label) { return label < kMarked || label == marked; })
               ? Fate::Connected
               : Fate::Open;
  }

  std::size_t width_;
};

/// For any links and one source. The first word has the open vertices that it reaches. Then comes a word for
/// each slot, and one for each target that is not reached yet: the open vertices, not reached, that reach it.
class Reaches {
 public:
  explicit Reaches(std::size_t width) : width_(width) {}
  [[nodiscard]] FrontierState start() const { return FrontierState(width_ + 1); }

  Fate take(FrontierState& state, const Sweep::Step& step, Terminals terminals, bool works) const {
    const std::uint32_t bit = 1U << step.slot;
    if (step.form == Sweep::Step::Form::Leave) {
      state[step.slot + 1U] = 0;
      for (std::uint32_t& word : state) word &= ~bit;
      if (std::ranges::count(wishes_of(state), 0U) > 0 || (terminals.has_source && state[0] == 0))
        return Fate::Cut;
    } else if (!works) {
      if (terminals.is_source || terminals.is_target) return Fate::Cut;
    } else if (step.form == Sweep::Step::Form::Link) {
      link(state, step.slot, step.other);
      if (step.is_two_way) link(state, step.other, step.slot);
    } else {
      state[terminals.is_source ? 0 : step.slot + 1U] |= bit;
      if (terminals.is_target && !terminals.is_source) state.push_back(bit);
    }
    return terminals.has_all && wishes_of(state).empty() ? Fate::Connected : Fate::Open;
  }

  /// A target that is reached whenever another is needs no word.
  void tidy(FrontierState& state) const {
    std::ranges::sort(wishes_of(state));
    std::size_t kept = 0;
    for (const std::uint32_t wish : wishes_of(state)) {
      if (std::ranges::none_of(wishes_of(state).first(kept),
                               [wish](std::uint32_t other) { return (other & ~wish) == 0; }))
        wishes_of(state)[kept++] = wish;
    }
    state.resize(width_ + 1 + kept);
  }

 private:
  [[nodiscard]] std::span<std::uint32_t> wishes_of(FrontierState& state) const {
    return std::span(state).subspan(width_ + 1);
  }

  void link(FrontierState& state, std::uint32_t from, std::uint32_t to) const {
    const bool is_reached = (state[0] >> from) % 2 == 1;
    const std::uint32_t behind = state[from + 1];
    const auto follows = [to](std::uint32_t word) { return (word >> to) % 2 == 1; };
    if (is_reached)
      state.erase(
          std::remove_if(state.begin() + 1 + static_cast<std::ptrdiff_t>(width_), state.end(), follows),
          state.end());
    for (std::size_t i = 1; i < state.size(); ++i) {
      if (!follows(state[i])) continue;
      state[i] = is_reached ? 0 : state[i] | behind;
      if (is_reached) state[0] |= 1U << (i - 1);
    }
  }

  std::size_t width_;
};

}  // namespace failtime::eval

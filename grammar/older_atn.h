#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

// ANTLR's tools before 4.10 serialize a grammar's network (its ATN) in version 3 of their format, and the
// runtimes from 4.10 on read only version 4. Ubuntu 24.04 ships one of each. See
// cmake/UpgradeAntlrCode.cmake.

namespace failtime::grammar {

/// Version 3 has a UUID, 16-bit words that are raised by 2, and two lists of sets: of 16 and of 32 bits.
class AtnUpgrader {
 public:
  explicit AtnUpgrader(const std::vector<std::uint16_t>& older) : older_(older) {}

  std::vector<std::int32_t> run() && {
    const bool is_lexer = copy() == 0;
    copy();  // The highest type of token.
    for (std::int32_t states = copy(); states > 0; --states) copy_state();
    copy_list(1);                 // States that are not greedy.
    copy_list(1);                 // States of left recursion.
    copy_list(is_lexer ? 2 : 1);  // Rules.
    copy_list(1);                 // Modes.
    const std::size_t set_count = newer_.size();
    newer_.push_back(0);
    for (const bool is_wide : {false, true}) {
      const std::int32_t sets = take();
      newer_[set_count] += sets;
      for (std::int32_t set = 0; set < sets; ++set) copy_set(is_wide);
    }
    // In an edge, 0xFFFF is a character like any other.
    for (std::int32_t words = 6 * copy(); words > 0; --words) newer_.push_back(take());
    copy_list(1);  // Decisions.
    if (is_lexer) copy_list(3);
    return newer_;
  }

 private:
  std::int32_t take() { return static_cast<std::uint16_t>(older_.at(next_++) - 2); }

  std::int32_t copy() {
    const std::int32_t word = take();
    return newer_.emplace_back(word == 0xFFFF ? -1 : word);
  }

  void copy_list(std::int32_t words_each) {
    for (std::int32_t words = words_each * copy(); words > 0; --words) copy();
  }

  void copy_state() {
    const std::int32_t type = copy();
    if (type == 0) return;
    copy();  // Its rule.
    // The start of a block, and the end of a loop, name their other end.
    if ((type >= 3 && type <= 5) || type == 12) copy();
  }

  void copy_set(bool is_wide) {
    const std::int32_t intervals = copy();
    copy();  // Whether it has the end of the file.
    for (std::int32_t end = 0; end < 2 * intervals; ++end) {
      const std::int32_t low = take();
      newer_.push_back(is_wide ? low + take() * 0x10000 : low);
    }
  }

  const std::vector<std::uint16_t>& older_;
  std::size_t next_ = 9;  // After the version and the UUID.
  std::vector<std::int32_t> newer_ = {4};
};

}  // namespace failtime::grammar

#include "eval/methods/bdd/manager.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "base/diagnostics.h"
#include "base/narrow.h"

namespace failtime::bdd {
namespace {

constexpr std::size_t kFirstSlots = 256, kSlotsPerMemo = 4;
constexpr auto kNotYet = static_cast<Function>(UINT32_MAX);

std::uint64_t hash_of(std::uint32_t level, Function a, Function b) {
  const std::uint64_t hash =
      (((index_of(a) << 32U) | index_of(b)) + level * 0x2545F4914F6CDD1DULL) * 0x9E3779B97F4A7C15ULL;
  return (hash ^ (hash >> 32U)) * 0xD6E8FEB86659FD93ULL;
}

}  // namespace

Manager::Manager(const Budget& budget, std::size_t most_nodes)
    : budget_(budget),
      most_nodes_(most_nodes),
      nodes_(1, {kConstantLevel, {}, {}}),
      slots_(kFirstSlots),
      memos_(kFirstSlots / kSlotsPerMemo) {}

Function Manager::make(std::uint32_t level, Function low, Function high) {
  if (low == high) return low;
  const std::size_t sign = index_of(low) % 2;
  const Node node = {level, static_cast<Function>(index_of(low) ^ sign),
                     static_cast<Function>(index_of(high) ^ sign)};
  if (4 * nodes_.size() >= 3 * slots_.size()) grow();
  const std::size_t heir = heir_of(node);
  if (heir == nodes_.size()) {
    nodes_.push_back(node);
    return static_cast<Function>(2 * heir + sign);
  }
  const std::uint64_t hash = hash_of(level, node.low, node.high);
  const std::uint32_t mask = narrow(slots_.size() - 1);
  __builtin_prefetch(&slots_[(hash >> 32U) & mask]);
  if (nodes_[heir] == node) return static_cast<Function>(2 * heir + sign);
  const std::uint32_t tag = static_cast<std::uint32_t>(hash) & ~mask;
  for (std::size_t at = hash >> 32U;; ++at) {
    std::uint32_t& slot = slots_[at & mask];
    if (slot == 0) {
      slot = tag | narrow(nodes_.size());
      nodes_.push_back(node);
    } else if ((slot & ~mask) != tag || nodes_[slot & mask] != node) {
      continue;
    }
    return static_cast<Function>(std::size_t{2} * (slot & mask) + sign);
  }
}

Function Manager::copy(const Manager& other, Function f) {
  std::vector<Function> copies(std::max<std::size_t>(index_of(f) + 1, 2), Function::False);
  copies[1] = Function::True;
  for (const Function node : other.nodes_of(f))
    copies[index_of(node)] = make(other.level(node), copies[index_of(other.branch(node, false))],
                                  copies[index_of(other.branch(node, true))]);
  return copies[index_of(f)];
}

void Manager::index_nodes() {
  const std::uint32_t mask = narrow(slots_.size() - 1);
  const auto hash_at = [this](std::size_t number) {
    return hash_of(nodes_[number].level, nodes_[number].low, nodes_[number].high);
  };
  for (std::uint32_t number = 1; number < nodes_.size(); ++number) {
    if (number + 16 < nodes_.size()) __builtin_prefetch(&slots_[(hash_at(number + 16) >> 32U) & mask]);
    if (heir_of(nodes_[number]) == number) continue;
    const std::uint64_t hash = hash_at(number);
    std::size_t at = hash >> 32U;
    while (slots_[at & mask] != 0) ++at;
    slots_[at & mask] = (static_cast<std::uint32_t>(hash) & ~mask) | number;
  }
}

void Manager::grow() {
  const std::size_t slots = 2 * slots_.size();
  if (nodes_.size() >= most_nodes_)
    throw limit_reached(fmt::format("the decision diagram needs more than {} nodes", most_nodes_));
  budget_.check_room(slots * (sizeof(std::uint32_t) + sizeof(Node) + sizeof(Memo) / kSlotsPerMemo));
  slots_ = LargeTable<std::uint32_t>();
  nodes_.reserve(3 * slots / 4 + 1);
  slots_.resize(slots);
  index_nodes();
  for (const Memo& memo : std::exchange(memos_, LargeTable<Memo>(slots / kSlotsPerMemo)))
    memo_of(memo.a, memo.b) = memo;
}

inline Manager::Memo& Manager::memo_of(Function a, Function b) {
  return memos_[(hash_of(0, a, b) >> 32U) & (memos_.size() - 1)];
}

inline bool Manager::is_known(Function& a, Function& b, Function& result) {
  if (a > b) std::swap(a, b);
  if (a == Function::False || a == negation(b)) {
    result = Function::False;
  } else if (a == Function::True || a == b) {
    result = b;
  } else {
    // If the answer is not known the nodes are needed next, and all three come from slow memory.
    __builtin_prefetch(&nodes_[index_of(a) / 2]);
    __builtin_prefetch(&nodes_[index_of(b) / 2]);
    const Memo& memo = memo_of(a, b);
    if (memo.a != a || memo.b != b) return false;
    result = memo.result;
  }
  return true;
}

inline void Manager::take_step() {
  if (++steps_ % 1024 != 0) return;
  if (should_stop_ && should_stop_()) throw Stopped();
  budget_.check();
}

Function Manager::both(Function a, Function b) {
  stack_.clear();
  Function result{};
  while (true) {
    if (!is_known(a, b, result)) {
      take_step();
      const std::uint32_t top = std::min(level(a), level(b));
      const auto part = [&](Function f, bool value) { return level(f) == top ? branch(f, value) : f; };
      const Frame& frame = stack_.emplace_back(Frame{a, b, part(a, true), part(b, true), kNotYet, top});
      __builtin_prefetch(
          &memo_of(std::min(frame.high_a, frame.high_b), std::max(frame.high_a, frame.high_b)));
      a = part(a, false);
      b = part(b, false);
      continue;
    }
    for (; !stack_.empty() && stack_.back().low != kNotYet; stack_.pop_back()) {
      const Frame& frame = stack_.back();
      const auto is_unchanged = [&](Function f) {
        return level(f) == frame.level && branch(f, false) == frame.low && branch(f, true) == result;
      };
      result = is_unchanged(frame.a)
                   ? frame.a
                   : (is_unchanged(frame.b) ? frame.b : make(frame.level, frame.low, result));
      memo_of(frame.a, frame.b) = {frame.a, frame.b, result};
    }
    if (stack_.empty()) return result;
    stack_.back().low = result;
    a = stack_.back().high_a;
    b = stack_.back().high_b;
  }
}

/// Inputs that begin at one level are joined in halves, since each would otherwise rebuild all before it.
Function Manager::join(bool all, std::span<const Function> inputs) {
  Function result = all ? Function::True : Function::False;
  while (!inputs.empty()) {
    const auto lower =
        std::ranges::partition_point(inputs, [&](Function f) { return level(f) == level(inputs.front()); });
    const auto alike = static_cast<std::size_t>(lower - inputs.begin());
    for (const std::span<const Function> half :
         {inputs.first(alike / 2), inputs.subspan(alike / 2, alike - alike / 2)}) {
      const Function next = half.size() == 1 ? half.front() : join(all, half);
      result = all ? both(next, result) : either(next, result);
    }
    inputs = inputs.subspan(alike);
  }
  return result;
}

Function Manager::at_least(std::size_t needed, std::vector<Function> inputs) {
  if (needed > inputs.size()) return Function::False;
  // From the bottom of the order up, so that each input is put on top of what is built.
  std::ranges::stable_sort(inputs, std::greater{}, [this](Function f) { return level(f); });
  if (needed == 1 || (needed == inputs.size() && needed > 0)) return join(needed > 1, inputs);
  std::vector<Function> reached(needed + 1, Function::False);
  reached[0] = Function::True;
  for (std::size_t seen = 1; seen <= inputs.size(); ++seen) {
    const Function input = inputs[seen - 1];
    const bool is_variable = branch(input, false) == Function::False && branch(input, true) == Function::True;
    const std::size_t to_come = inputs.size() - seen;
    for (std::size_t k = std::min(seen, needed); k >= (needed > to_come ? needed - to_come : 1); --k) {
      take_step();
      const bool is_above = is_variable && level(input) < std::min(level(reached[k]), level(reached[k - 1]));
      reached[k] = is_above ? make(level(input), reached[k], reached[k - 1])
                            : either(reached[k], both(input, reached[k - 1]));
    }
  }
  return reached[needed];
}

std::vector<Function> Manager::nodes_of(std::span<const Function> roots) const {
  std::vector<bool> seen(index_of(std::ranges::max(roots)) + 2);
  std::vector<Function> found;
  for (const Function root : roots) seen[index_of(root)] = true;
  // A sweep reads memory in order, but costs as much for a small diagram as for the largest.
  if (roots.size() == 1 && seen.size() > 4096) {
    for (found = {roots.front()};
         const std::size_t next : std::views::iota(std::size_t{0}, seen.size() / 64)) {
      if (next == found.size()) break;
      for (const Function child : {branch(found[next], false), branch(found[next], true)}) {
        if (!is_constant(child) && !seen[index_of(child)]) found.push_back(child);
        seen[index_of(child)] = true;
      }
    }
    if (found.size() < seen.size() / 64) {
      std::ranges::sort(found);
      return found;
    }
    found.clear();
  }
  for (std::size_t index = seen.size(); index-- > 2;) {
    if (!seen[index]) continue;
    found.push_back(static_cast<Function>(index));
    seen[index_of(branch(found.back(), false))] = seen[index_of(branch(found.back(), true))] = true;
  }
  std::ranges::reverse(found);
  return found;
}

void Manager::keep_only(std::span<Function> roots) {
  // The table is built anew, so until then it can hold the new numbers.
  std::ranges::fill(slots_, 0);
  LargeTable<std::uint32_t>& numbers = slots_;
  for (const Function root : roots) numbers[index_of(root) / 2] = 1;
  for (std::size_t old = nodes_.size(); old-- > 1;) {
    if (numbers[old] != 0)
      numbers[index_of(nodes_[old].low) / 2] = numbers[index_of(nodes_[old].high) / 2] = 1;
  }
  numbers[0] = 0;
  const auto moved = [&](Function f) {
    return static_cast<Function>(std::size_t{2} * numbers[index_of(f) / 2] + index_of(f) % 2);
  };
  std::uint32_t count = 1;
  for (std::size_t old = 1; old < nodes_.size(); ++old) {
    if (numbers[old] == 0) continue;
    numbers[old] = count;
    nodes_[count++] = {nodes_[old].level, moved(nodes_[old].low), moved(nodes_[old].high)};
  }
  for (Function& root : roots) root = moved(root);
  nodes_.resize(count);
  std::ranges::fill(slots_, 0);
  std::ranges::fill(memos_, Memo{});
  index_nodes();
}

}  // namespace failtime::bdd

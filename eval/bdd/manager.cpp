#include "eval/bdd/manager.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/diagnostics.h"
#include "eval/hash.h"

namespace failtime::bdd {
namespace {

constexpr std::size_t kFirstSlots = 256;

std::size_t hash_of(std::size_t a, Function b, Function c) {
  return mix(mix(1, a), (index_of(b) << 32U) | index_of(c));
}

}  // namespace

Manager::Manager(const Budget& budget, std::size_t most_nodes)
    : budget_(budget),
      most_nodes_(most_nodes),
      nodes_(2, {kConstantLevel, {}, {}}),
      slots_(kFirstSlots),
      memos_(kFirstSlots / 2) {}

Function& Manager::slot_of(const Node& node) {
  for (std::size_t at = hash_of(node.level, node.low, node.high);; ++at) {
    Function& slot = slots_[at & (slots_.size() - 1)];
    const Node& held = nodes_[index_of(slot)];
    if (slot == Function::False ||
        (held.level == node.level && held.low == node.low && held.high == node.high))
      return slot;
  }
}

Function Manager::make(std::uint32_t level, Function low, Function high) {
  if (low == high) return low;
  if (2 * nodes_.size() >= slots_.size()) grow();
  Function& slot = slot_of({level, low, high});
  if (slot == Function::False) {
    slot = static_cast<Function>(nodes_.size());
    nodes_.push_back({level, low, high});
  }
  return slot;
}

void Manager::grow() {
  const std::size_t slots = 2 * slots_.size();
  if (nodes_.size() >= most_nodes_)
    throw limit_reached(fmt::format("the decision diagram needs more than {} nodes", most_nodes_));
  budget_.check_room(slots * (sizeof(Function) + (sizeof(Memo) + sizeof(Node)) / 2));
  slots_.assign(slots, Function::False);
  for (std::size_t i = 2; i < nodes_.size(); ++i) slot_of(nodes_[i]) = static_cast<Function>(i);
  for (const Memo& memo : std::exchange(memos_, std::vector<Memo>(slots / 2))) memo_of(memo.call) = memo;
}

Manager::Memo& Manager::memo_of(const Call& call) {
  return memos_[hash_of(index_of(call.condition), call.then, call.otherwise) & (memos_.size() - 1)];
}

bool Manager::is_known(Call& call, Function& result) {
  auto& [condition, then, otherwise] = call;
  if (then == condition) then = Function::True;
  if (otherwise == condition) otherwise = Function::False;
  if (then == Function::True && otherwise < condition && !is_constant(otherwise))
    std::swap(condition, otherwise);
  if (otherwise == Function::False && then < condition && !is_constant(then)) std::swap(condition, then);
  if (is_constant(condition) || then == otherwise) {
    result = condition == Function::True ? then : otherwise;
  } else if (then == Function::True && otherwise == Function::False) {
    result = condition;
  } else if (const Memo& memo = memo_of(call); memo.call == call) {
    result = memo.result;
  } else {
    return false;
  }
  return true;
}

Manager::Call Manager::branch(const Frame& frame, bool value) const {
  const auto part = [&](Function f) { return level(f) == frame.level ? branch(f, value) : f; };
  return {part(frame.call.condition), part(frame.call.then), part(frame.call.otherwise)};
}

Function Manager::if_then_else(Function condition, Function then, Function otherwise) {
  stack_.clear();
  Call call = {condition, then, otherwise};
  Function result{};
  while (true) {
    if (!is_known(call, result)) {
      budget_.check_round(rounds_++);
      stack_.push_back(
          {call, std::min({level(call.condition), level(call.then), level(call.otherwise)}), false, {}});
      call = branch(stack_.back(), false);
      continue;
    }
    for (; !stack_.empty() && stack_.back().has_low; stack_.pop_back()) {
      result = make(stack_.back().level, stack_.back().low, result);
      memo_of(stack_.back().call) = {stack_.back().call, result};
    }
    if (stack_.empty()) return result;
    stack_.back().has_low = true;
    stack_.back().low = result;
    call = branch(stack_.back(), true);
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
    const std::size_t to_come = inputs.size() - seen;
    const std::size_t lowest = needed > to_come ? needed - to_come : 1;
    for (std::size_t k = std::min(seen, needed); k >= lowest; --k) {
      reached[k] = if_then_else(inputs[seen - 1], reached[k - 1], reached[k]);
    }
  }
  return reached[needed];
}

std::vector<Function> Manager::nodes_of(Function f) const {
  std::vector<bool> seen(index_of(f) + 2);
  std::vector<Function> found;
  const auto visit = [&](Function next) {
    if (!is_constant(next) && !seen[index_of(next)]) found.push_back(next);
    seen[index_of(next)] = true;
  };
  visit(f);
  for (std::size_t next = 0; next < found.size();) {
    const Node& node = nodes_[index_of(found[next++])];
    visit(node.low);
    visit(node.high);
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace failtime::bdd

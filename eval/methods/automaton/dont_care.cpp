#include "eval/methods/automaton/dont_care.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "base/sorting.h"

namespace failtime::eval {
namespace {

// The low bits of the code of an output or of a spare gate's input.
constexpr std::uint32_t kFailedOutputBit = 1, kOfferedBit = 2;
constexpr std::uint8_t kFlagBits = 2;

}  // namespace

DontCareEncoder::DontCareEncoder(const DynamicModule& module, bool dont_care)
    : module_(module), dont_care_(dont_care), facts_(module.system.size()), flags_(module.system.size()) {
  learn_structure();
  learn_restrictions();
  learn_equal_spares();
  learn_doubtful();
  const System& system = module.system;
  for (const NodeId id : system.ids()) {
    Facts& facts = facts_[id];
    const std::size_t progress =
        facts.kind == Kind::Component ? phase_count(system.lifetime(id)) : facts.inputs.size();
    const Cell fullest = {
        .progress = static_cast<std::uint32_t>(progress) & 0xFFFFFFFU, .fail_safe = 1, .dormant = 1};
    facts.flag_bits = !dont_care ? 4 : (facts.is_output || !facts.claimants.empty() ? kFlagBits : 0);
    const std::size_t largest = dont_care ? own_code(fullest, id) : progress + 1;
    facts.bits = static_cast<std::uint8_t>(std::bit_width(largest) + facts.flag_bits);
  }
}

std::vector<unsigned> DontCareEncoder::widths() const {
  std::vector<unsigned> widths;
  for (const NodeId id : module_.system.ids()) widths.push_back(facts_[id].bits);
  return widths;
}

void DontCareEncoder::learn_structure() {
  const System& system = module_.system;
  for (const NodeId output : module_.outputs) facts_[output].is_output = true;
  for (const NodeId id : system.ids()) {
    Facts& facts = facts_[id];
    facts.kind = system.kind(id);
    facts.inputs = system.inputs(id);
    if (facts.kind == Kind::Component) {
      facts.fails_by_itself = !never_fails(system.lifetime(id));
      facts.waits = system.waits(id);
    } else if (facts.kind == Kind::Dependency) {
      facts_[facts.inputs[1]].dependencies.push_back(id);
    } else if (facts.kind == Kind::Spare) {
      spare_gates_.push_back(id);
      for (const NodeId input : facts.inputs) {
        facts_[input].claimants.push_back(id);
        for (const NodeId member : system.activation().woken_by(input)) facts_[member].wakers.push_back(id);
      }
    } else {
      facts.threshold = static_cast<std::uint32_t>(system.threshold(id));
    }
  }
}

void DontCareEncoder::learn_restrictions() {
  for (const NodeId id : module_.system.ids() | std::views::reverse) {
    Facts& facts = facts_[id];
    if (is_restriction(facts.kind)) facts.restrictions.push_back(id);
    sort_unique(facts.restrictions);
    for (const NodeId input : facts.inputs) {
      std::vector<NodeId>& below = facts_[input].restrictions;
      below.insert(below.end(), facts.restrictions.begin(), facts.restrictions.end());
    }
  }
}

void DontCareEncoder::learn_doubtful() {
  const System& system = module_.system;
  NodeMap<bool> doubtful(system.size());
  const auto is_certain = [&](NodeId dependency) { return system.probability(dependency) == 1; };
  for (const NodeId id : system.ids()) {
    const Facts& facts = facts_[id];
    if (facts.kind == Kind::Component) {
      const Lifetime& lifetime = system.lifetime(id);
      const bool may_be_spared =
          !facts.fails_by_itself || lifetime.share != 1 || is_decided_at_start(lifetime);
      doubtful[id] = may_be_spared && std::ranges::none_of(facts.dependencies, is_certain);
    } else {
      const bool may_be_fail_safe =
          is_order_gate(facts.kind) || (facts.kind == Kind::Dependency && !is_certain(id));
      doubtful[id] =
          may_be_fail_safe || facts.inputs.size() < facts.threshold ||
          std::ranges::any_of(facts.inputs, [&](NodeId input) { return static_cast<bool>(doubtful[input]); });
    }
    if (doubtful[id]) doubtful_.push_back(id);
  }
}

/// Equal spares are memoryless components that stand side by side in the same gates, and are seen by
/// nothing else. Which of them a gate takes then makes no difference.
bool DontCareEncoder::are_equal_spares(NodeId left, NodeId right) const {
  const System& system = module_.system;
  const auto is_plain = [&](NodeId id) {
    return system.kind(id) == Kind::Component && !facts_[id].is_output && !module_.single_points[id] &&
           std::holds_alternative<law::Exponential>(system.lifetime(id).life) &&
           system.lifetime(id).share == 1 && facts_[id].fails_by_itself &&
           facts_[id].wakers.size() == facts_[id].claimants.size() &&
           system.activation().woken_by(id).size() == 1;
  };
  const auto side_by_side = [&](NodeId gate) {
    const std::span<const NodeId> inputs = facts_[gate].inputs;
    const auto found = std::ranges::find(inputs, left);
    return found != inputs.begin() && found + 1 != inputs.end() && *(found + 1) == right &&
           std::ranges::count(inputs, left) == 1;
  };
  return is_plain(left) && is_plain(right) && system[left].argument == system[right].argument &&
         facts_[left].claimants == facts_[right].claimants &&
         std::ranges::all_of(facts_[left].claimants, side_by_side);
}

void DontCareEncoder::learn_equal_spares() {
  if (!dont_care_ ||
      std::ranges::none_of(spare_gates_, [&](NodeId gate) { return facts_[gate].inputs.size() > 2; }))
    return;
  const Parents parents(module_.system);
  const auto only_claimed = [&](NodeId id) { return parents[id].size() == facts_[id].claimants.size(); };
  for (const NodeId gate : spare_gates_) {
    Facts& facts = facts_[gate];
    facts.first_equal.resize(facts.inputs.size());
    std::iota(facts.first_equal.begin(), facts.first_equal.end(), 0U);
    for (std::size_t position = 2; position < facts.inputs.size(); ++position) {
      const NodeId left = facts.inputs[position - 1];
      const NodeId right = facts.inputs[position];
      if (!only_claimed(left) || !only_claimed(right) || !are_equal_spares(left, right)) continue;
      facts.first_equal[position] = facts.first_equal[position - 1];
      if (facts_[left].claimants.front() != gate) continue;
      if (facts.first_equal[position] == position - 1) equal_spares_.push_back({left});
      equal_spares_.back().push_back(right);
    }
  }
}

void DontCareEncoder::forget_spare_identity(const State& state, Codes& codes) const {
  if (equal_spares_.empty()) return;
  for (const std::vector<NodeId>& group : equal_spares_) {
    std::size_t offered = 0;
    for (const NodeId spare : group) {
      const std::uint32_t code = std::exchange(codes[index_of(spare)], 0);
      if ((code & kOfferedBit) != 0) codes[index_of(group[offered++])] = code;
    }
  }
  for (const NodeId gate : spare_gates_) {
    if (!matters(codes, gate)) continue;
    const std::uint32_t position = state[gate].progress;
    codes[index_of(gate)] -= (2 * (position - facts_[gate].first_equal[position])) << facts_[gate].flag_bits;
  }
}

void DontCareEncoder::find_twins(const Codes& codes, std::vector<std::uint32_t>& twins) const {
  for (const std::vector<NodeId>& group : equal_spares_) {
    auto left =
        group | std::views::filter([&](NodeId spare) { return (codes[index_of(spare)] & kOfferedBit) != 0; });
    if (left.empty()) continue;
    const auto lowest = static_cast<std::uint32_t>(std::ranges::min(left));
    for (const NodeId spare : left) twins[index_of(spare)] = std::min(twins[index_of(spare)], lowest);
  }
}

/// Whether an element that has not failed never will. Its inputs have been judged.
bool DontCareEncoder::is_hopeless(const State& state, NodeId id) const {
  const Facts& facts = facts_[id];
  const auto hopeless = [this](NodeId input) { return (flags_[input] & kHopeless) != 0; };
  switch (facts.kind) {
    case Kind::Component:
      return (!facts.fails_by_itself || state[id].fail_safe == 1) &&
             std::ranges::all_of(facts.dependencies, [&](NodeId each) { return state[each].fail_safe == 1; });
    case Kind::Spare:
      return hopeless(facts.inputs[state[id].progress]);
    case Kind::Por:
    case Kind::Dependency:
      return state[id].fail_safe == 1 || hopeless(facts.inputs.front());
    case Kind::Or:
    case Kind::And:
    case Kind::Vote:
    case Kind::Pand:
      return state[id].fail_safe == 1 ||
             facts.inputs.size() <
                 facts.threshold + static_cast<std::size_t>(std::ranges::count_if(facts.inputs, hopeless));
    case Kind::Seq:
    case Kind::Mutex:
    case Kind::Not:
    case Kind::Connects:
    case Kind::Inspection:
    case Kind::Xor:
    case Kind::CommonCause:
    case Kind::Sum:
    case Kind::Demand:
      break;
  }
  return false;
}

inline void DontCareEncoder::mark(NodeId id) {
  if ((flags_[id] & kMarked) != 0) return;
  flags_[id] |= kMarked;
  marked_.push_back(id);
}

inline void DontCareEncoder::want(const State& state, NodeId id) {
  if (state[id].failed == 0 && (flags_[id] & kHopeless) == 0) mark(id);
}

/// A spare gate that will never fail may still claim and wake spares.
inline void DontCareEncoder::mark_unfailed(const State& state, const std::vector<NodeId>& gates) {
  for (const NodeId gate : gates) {
    if (state[gate].failed == 0) mark(gate);
  }
}

inline void DontCareEncoder::visit_component(const State& state, NodeId id) {
  const Facts& facts = facts_[id];
  for (const NodeId dependency : facts.dependencies) want(state, dependency);
  for (const NodeId restriction : facts.restrictions) mark(restriction);
  if (facts.waits && state[id].dormant == 1) mark_unfailed(state, facts.wakers);
}

void DontCareEncoder::visit_spare_gate(const State& state, NodeId id) {
  const Facts& facts = facts_[id];
  if (state[id].dormant == 1) mark_unfailed(state, facts.wakers);
  want(state, facts.inputs[state[id].progress]);
  for (const NodeId spare : facts.inputs.subspan(state[id].progress + 1U)) {
    if (state[spare].failed == 1 || state[spare].in_use == 1 || (flags_[spare] & kOffered) != 0) continue;
    flags_[spare] |= kOffered;
    offered_.push_back(spare);
    want(state, spare);
    mark_unfailed(state, facts_[spare].claimants);
  }
}

/// What a node that matters must remember. The rest follows from which of its inputs matter: an
/// input of a live `and` that does not matter has failed, and one of a live `or` never will.
inline std::uint32_t DontCareEncoder::own_code(const Cell& cell, NodeId id) const {
  switch (facts_[id].kind) {
    case Kind::Component:
      return 1U + (facts_[id].waits ? cell.dormant : 0U) + 2U * cell.fail_safe + 4U * cell.progress;
    case Kind::Spare:
      return 1U + cell.dormant + 2U * cell.progress;
    case Kind::Or:
    case Kind::And:
    case Kind::Pand:
    case Kind::Por:
    case Kind::Dependency:
      return 1;
    case Kind::Vote:
    case Kind::Seq:
    case Kind::Mutex:
    case Kind::Not:
    case Kind::Connects:
    case Kind::Inspection:
    case Kind::Xor:
    case Kind::CommonCause:
    case Kind::Sum:
    case Kind::Demand:
      break;
  }
  return 1U + cell.progress;
}

void DontCareEncoder::copy_whole(const State& state, Codes& codes) const {
  for (const NodeId id : module_.system.ids()) {
    const Cell& cell = state[id];
    const std::uint32_t flags = cell.failed + 2U * cell.fail_safe + 4U * cell.dormant + 8U * cell.in_use;
    codes[index_of(id)] = flags + (cell.failed == 1 ? 0U : 16U * (cell.progress + 1U));
  }
}

void DontCareEncoder::compute(const State& state, Codes& codes) {
  codes.assign(module_.system.size(), 0);
  if (!dont_care_) {
    copy_whole(state, codes);
    return;
  }
  for (const NodeId id : doubtful_)
    flags_[id] = state[id].failed == 0 && is_hopeless(state, id) ? kHopeless : 0;
  for (const NodeId output : module_.outputs) {
    want(state, output);
    if (state[output].failed == 1) codes[index_of(output)] = kFailedOutputBit;
  }
  for (std::size_t next = 0; next < marked_.size();) {
    const NodeId id = marked_[next++];
    const Facts& facts = facts_[id];
    codes[index_of(id)] = own_code(state[id], id) << facts.flag_bits;
    if (facts.kind == Kind::Component) {
      visit_component(state, id);
    } else if (facts.kind == Kind::Spare) {
      visit_spare_gate(state, id);
    } else {
      for (const NodeId input : facts.inputs) want(state, input);
    }
  }
  for (const NodeId id : offered_) {
    codes[index_of(id)] |= kOfferedBit;
    flags_[id] = 0;
  }
  for (const NodeId id : marked_) flags_[id] = 0;
  offered_.clear();
  marked_.clear();
}

}  // namespace failtime::eval

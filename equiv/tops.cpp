#include "equiv/tops.h"

#include <algorithm>
#include <bit>

#include "base/narrow.h"
#include "base/sorting.h"

namespace failtime::equiv {
namespace {

using bdd::Function;

constexpr std::uint64_t kGroupKeys = std::uint64_t{1} << 32U;

Function constant(bool value) { return value ? Function::True : Function::False; }

}  // namespace

Tops::Tops(const Pairing& pairing, Rows rows, const Budget& budget, std::size_t most_nodes)
    : pairing_(pairing), rows_(std::move(rows)), manager_(budget, most_nodes) {}

Function Tops::top(std::size_t side, std::optional<Swap> swap) { return build({side, swap, nullptr}); }

Function Tops::top_given(std::size_t side, const std::map<NodeId, bool>& outputs) {
  return build({side, std::nullopt, &outputs});
}

/// Variables are ordered as a depth-first walk meets them, a gate's leaves before its gates, which keeps
/// the diagram of a long chain of gates cheap to build.
Function Tops::build(const Reading& reading) {
  const System& system = pairing_.system(reading.side);
  NodeMap<std::optional<Function>> built(system.size());
  NodeMap<bool> entered(system.size());
  built[system.top()] = leaf(reading, system.top());
  for (std::vector<NodeId> open = {system.top()}; !open.empty();) {
    const NodeId id = open.back();
    const std::span<const NodeId> inputs = system.inputs(id);
    if (!built[id] && !entered[id]) {
      entered[id] = true;
      for (const NodeId input : inputs) {
        if (!built[input]) built[input] = leaf(reading, input);
      }
      std::ranges::copy_if(inputs | std::views::reverse, std::back_inserter(open),
                           [&](NodeId input) { return !built[input]; });
      continue;
    }
    open.pop_back();
    if (built[id]) continue;
    std::vector<Function> functions;
    for (const NodeId input : inputs) functions.push_back(*built[input]);
    built[id] = system.kind(id) == Kind::Not ? negation(functions.front())
                                             : manager_.at_least(system.threshold(id), std::move(functions));
  }
  return *built[system.top()];
}

/// Empty for a gate whose function follows from those of its inputs.
std::optional<Function> Tops::leaf(const Reading& reading, NodeId id) {
  const System& system = pairing_.system(reading.side);
  if (reading.given && reading.given->contains(id)) return constant(reading.given->at(id));
  const std::uint32_t group = pairing_.group_of(reading.side, id);
  if (const std::vector<Row>* rows = group == Pairing::kNoGroup ? nullptr : rows_[group]) {
    const std::span<const NodeId> outputs = pairing_.outputs(reading.side, group);
    const auto bits = static_cast<std::uint32_t>(std::bit_width(rows->size() - 1));
    return column(block_for(kGroupKeys + group, {0, bits, group, rows, {}}),
                  reading.swap && reading.swap->group == group ? reading.swap->half : reading.side,
                  static_cast<std::size_t>(std::ranges::lower_bound(outputs, id) - outputs.begin()));
  }
  if (is_static_gate(system.kind(id)) || system.kind(id) == Kind::Not) return std::nullopt;
  const std::uint32_t shape = pairing_.shape(reading.side, id);
  if (shape == Shapes::kNever) return Function::False;
  if (group == Pairing::kNoGroup && system.lifetime(id).life == Law(law::Fixed{1})) return Function::True;
  return manager_.variable(block_for(shape, {0, 1, group, nullptr, system.name(id)}).first_level);
}

const Tops::Block& Tops::block_for(std::uint64_t key, const Block& fresh) {
  const auto [entry, is_new] = block_numbers_.try_emplace(key, blocks_.size());
  if (is_new) {
    blocks_.push_back(fresh);
    blocks_.back().first_level = std::exchange(levels_, levels_ + fresh.bits);
  }
  return blocks_[entry->second];
}

/// Numbers past the last row stand for the first.
Function Tops::column(const Block& block, std::size_t half, std::size_t position) {
  const std::vector<Row>& rows = *block.rows;
  std::vector<Function> functions(std::size_t{1} << block.bits);
  for (std::size_t i = 0; i < functions.size(); ++i)
    functions[i] = constant(rows[i < rows.size() ? i : 0].outputs[half][position]);
  for (std::uint32_t bit = block.bits; bit-- > 0;) {
    for (std::size_t i = 0; i < functions.size() / 2; ++i)
      functions[i] = manager_.make(block.first_level + bit, functions[2 * i], functions[2 * i + 1]);
    functions.resize(functions.size() / 2);
  }
  return functions.front();
}

const Tops::Block& Tops::block_of(Function node) const {
  return *(std::ranges::upper_bound(blocks_, manager_.level(node), {}, &Block::first_level) - 1);
}

template <class Visit>
void Tops::for_each_value(Function node, Visit visit) const {
  const Block& block = block_of(node);
  for (std::size_t value = 0; value < (block.rows ? block.rows->size() : 2); ++value) {
    Function next = node;
    while (manager_.level(next) - block.first_level < block.bits) {
      const std::uint32_t below = block.first_level + block.bits - 1 - manager_.level(next);
      next = manager_.branch(next, (value >> below) % 2 == 1);
    }
    // A free variable costs nothing, so that the result is a lower bound.
    visit(value, block.rows ? (*block.rows)[value].cost : (block.group == Pairing::kNoGroup ? value : 0),
          next);
  }
}

Witness Tops::cheapest(Function condition) const {
  struct Choice {
    bool is_reached = false;
    std::size_t cost = SIZE_MAX / 2, value = 0;
    Function next{};
  };
  std::vector<Choice> choices(std::max<std::size_t>(index_of(condition) + 1, 2));
  choices[index_of(condition)].is_reached = true;
  choices[index_of(Function::True)].cost = 0;
  const std::vector<Function> nodes = manager_.nodes_of(condition);
  for (const Function node : nodes | std::views::reverse) {
    if (!choices[index_of(node)].is_reached) continue;
    for_each_value(node, [&](std::size_t /*value*/, std::size_t /*cost*/, Function next) {
      choices[index_of(next)].is_reached = true;
    });
  }
  for (const Function node : nodes) {
    Choice& best = choices[index_of(node)];
    if (!best.is_reached) continue;
    for_each_value(node, [&](std::size_t value, std::size_t cost, Function next) {
      if (cost + choices[index_of(next)].cost < best.cost)
        best = {true, cost + choices[index_of(next)].cost, value, next};
    });
  }
  Witness witness{choices[index_of(condition)].cost, {}};
  for (Function node = condition; !is_constant(node); node = choices[index_of(node)].next) {
    const Block& block = block_of(node);
    const std::size_t value = choices[index_of(node)].value;
    if (value == 0 && !block.rows) continue;
    witness.is_complete = witness.is_complete && (block.rows || block.group == Pairing::kNoGroup);
    witness.ingredients.push_back(
        {block.group, block.rows ? &(*block.rows)[value] : nullptr, block.component});
  }
  return witness;
}

std::vector<std::uint32_t> Tops::groups_in(Function condition) const {
  std::vector<std::uint32_t> groups;
  for (const Function node : manager_.nodes_of(condition)) groups.push_back(block_of(node).group);
  sort_unique(groups);
  std::erase(groups, Pairing::kNoGroup);
  return groups;
}

std::vector<std::string_view> Tops::components_in(Function condition) const {
  std::vector<std::string_view> components;
  for (const Function node : manager_.nodes_of(condition)) components.push_back(block_of(node).component);
  sort_unique(components);
  return components;
}

}  // namespace failtime::equiv

#include "report/diagram/stacks.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "base/sorting.h"

namespace failtime::report::diagram {
namespace {

std::vector<std::int64_t> indices_of(std::string_view name) {
  std::vector<std::int64_t> indices;
  for (name.remove_prefix(family_of(name).size()); name.size() > 1;) {
    const char* end = std::from_chars(name.data() + 1, name.data() + name.size(), indices.emplace_back()).ptr;
    name.remove_prefix(static_cast<std::size_t>(end - name.data()));
  }
  return indices;
}

bool has_ordered_inputs(Kind kind) { return is_dynamic(kind) && !is_unordered(kind, 0); }

}  // namespace

std::string Slot::each() const {
  return least == most ? std::to_string(most) : fmt::format("{} to {}", least, most);
}

std::string_view family_of(std::string_view name, bool keeps_row) {
  const std::size_t bracket = name.rfind('[');
  if (!name.ends_with(']') || bracket == std::string_view::npos ||
      name.find_first_not_of("-0123456789,", bracket + 1) != name.size() - 1)
    return name;
  const std::size_t comma = name.find(',', bracket);
  return name.substr(0, keeps_row && comma != std::string_view::npos ? comma : bracket);
}

std::string name_of(const Graph& graph, std::span<const NodeId> members) {
  const std::string_view first = graph.name(members.front());
  if (members.size() == 1 || first.empty()) return std::string(first);
  std::vector<std::int64_t> low = indices_of(first);
  std::vector<std::int64_t> high = low;
  for (const NodeId member : members) {
    const std::vector<std::int64_t> indices = indices_of(graph.name(member));
    if (indices.size() != low.size()) return fmt::format("{}[\u2026]", family_of(first));
    for (std::size_t i = 0; i < indices.size(); ++i) {
      low[i] = std::min(low[i], indices[i]);
      high[i] = std::max(high[i], indices[i]);
    }
  }
  double room = 1;
  std::vector<std::string> ranges;
  for (std::size_t i = 0; i < low.size(); ++i) {
    room *= static_cast<double>(high[i]) - static_cast<double>(low[i]) + 1;
    ranges.push_back(low[i] == high[i] ? std::to_string(low[i]) : fmt::format("{}..{}", low[i], high[i]));
  }
  if (room != static_cast<double>(members.size())) ranges = {"\u2026"};
  return fmt::format("{}[{}]", family_of(first), fmt::join(ranges, ","));
}

bool is_same_statement(const Graph& graph, NodeId a, NodeId b) {
  return graph[a].where.file == graph[b].where.file && graph[a].where.offset == graph[b].where.offset &&
         graph[a].where.length == graph[b].where.length &&
         family_of(graph.name(a)) == family_of(graph.name(b));
}

/// Equal for elements that one symbol shows truly.
struct Stacker::Key {
  std::size_t run, alone;
  std::uint32_t file, offset;
  std::string_view family;
  Kind kind;
  std::size_t argument, inputs;
  int sort;
  auto operator<=>(const Key&) const = default;
};

Stacker::Key Stacker::key_of(NodeId id) const {
  const Graph& graph = subject_.written.graph;
  const Node& node = graph[id];
  const bool has_number =
      node.kind == Kind::Vote || node.kind == Kind::Dependency || node.kind == Kind::Demand;
  const bool is_alone = subject_.expands || node.where.file == Span::kNoFile || node.kind == Kind::Connects ||
                        node.kind == Kind::Inspection || node.kind == Kind::CommonCause;
  const std::size_t inputs = graph.inputs(id).size();
  return {0,
          is_alone ? index_of(id) : 0,
          node.where.file,
          node.where.offset,
          family_of(graph.name(id)),
          node.kind,
          has_number ? node.argument : 0,
          node.kind == Kind::Vote ? inputs : std::min<std::size_t>(inputs, 2),
          overlay_.sort ? overlay_.sort(id) : 0};
}

std::vector<Slot> Stacker::inputs_of(const Stack& gates) const {
  const Graph& graph = subject_.written.graph;
  const Kind kind = graph.kind(gates.front());
  const bool has_leader = kind == Kind::Spare || kind == Kind::Dependency || kind == Kind::Por;
  std::map<Key, std::size_t> places;
  std::vector<Slot> slots;
  std::vector<std::size_t> listers;
  for (const NodeId gate : gates) {
    std::map<std::size_t, std::size_t> counts;
    std::optional<Key> previous;
    std::size_t run = 0;
    const std::span<const NodeId> inputs = graph.inputs(gate);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      Key key = key_of(inputs[i]);
      if (has_ordered_inputs(kind) &&
          (key != previous || inputs[i] <= inputs[i - 1] || (has_leader && i == 1)))
        run = i;
      previous = key;
      key.run = run;
      const auto [place, is_new] = places.try_emplace(key, slots.size());
      if (is_new) slots.push_back({{}, SIZE_MAX, 0, 0, i});
      slots[place->second].members.push_back(inputs[i]);
      ++counts[place->second];
    }
    listers.resize(slots.size());
    for (const auto& [place, count] : counts) {
      slots[place].least = std::min(slots[place].least, count);
      slots[place].most = std::max(slots[place].most, count);
      ++listers[place];
    }
  }
  for (std::size_t i = 0; i < slots.size(); ++i) {
    if (listers[i] < gates.size()) slots[i].least = 0;
    slots[i].listings = slots[i].members.size();
    sort_unique(slots[i].members);
  }
  std::ranges::stable_sort(slots, {}, &Slot::first_position);
  return slots;
}

std::vector<Stack> Stacker::stacks_of(std::span<const NodeId> elements) const {
  std::map<Key, std::size_t> places;
  std::vector<Stack> stacks;
  for (const NodeId id : elements) {
    const auto [place, is_new] = places.try_emplace(key_of(id), stacks.size());
    if (is_new) stacks.emplace_back();
    stacks[place->second].push_back(id);
  }
  for (Stack& stack : stacks) sort_unique(stack);
  return stacks;
}

}  // namespace failtime::report::diagram

#include "eval/compile/extract.h"

#include <algorithm>

#include "base/narrow.h"
#include "eval/compile/part_store.h"

namespace failtime::eval {
namespace {

/// The position from which the order of a node's inputs makes no difference.
std::size_t first_unordered(const System& system, NodeId id) {
  return std::min<std::size_t>(system.inputs(id).size(), traits_of(system.kind(id)).ordered_inputs);
}

}  // namespace

Extractor::Extractor(const Decomposition& split, std::function<std::uint32_t(NodeId)> number_of)
    : split_(split),
      system_(split.system),
      number_of_(std::move(number_of)),
      shapes_(split.modules.empty() ? 0 : system_.size()),
      renamed_(split.modules.empty() ? 0 : system_.size(), kNoNode) {}

std::uint32_t Extractor::marks_of(NodeId id) const {
  return static_cast<std::uint32_t>(system_.kind(id)) * 8 + (system_[id].exclusive ? 1 : 0) +
         (split_.single_points[id] ? 2 : 0) + (system_.activation().starts_dormant(id) ? 4 : 0);
}

std::uint32_t Extractor::argument_of(NodeId id) const {
  const Kind kind = system_.kind(id);
  return kind == Kind::Component || kind == Kind::Dependency ? number_of_(id) : system_[id].argument;
}

void Extractor::sort_by_shape(std::span<NodeId> nodes) const {
  std::ranges::sort(nodes, {}, [this](NodeId id) { return std::pair(shapes_[id], id); });
}

void Extractor::select(const Decomposition::Members& members) {
  for (const NodeId id : order_) renamed_[id] = kNoNode;
  order_.clear();
  for (const NodeId id : members.nodes) {
    const std::span<const NodeId> inputs = system_.inputs(id);
    std::uint64_t below = 0;
    for (std::size_t i = 0; i < inputs.size(); ++i)
      below += mix(mix(1, std::min(i, first_unordered(system_, id))), shapes_[inputs[i]]);
    shapes_[id] = mix(mix(mix(2, marks_of(id)), argument_of(id)), below);
  }
  outputs_ = members.outputs;
  sort_by_shape(outputs_);
  // Between rivals for a spare in one instant the order of the nodes decides, so it must stay.
  has_spare_race_ = members.has_spare_race;
  if (!has_spare_race_) {
    for (const NodeId output : outputs_) number_from(output);
  }
  std::vector<NodeId> rest;
  std::ranges::copy_if(members.nodes, std::back_inserter(rest),
                       [this](NodeId id) { return renamed_[id] == kNoNode; });
  if (!has_spare_race_) sort_by_shape(rest);
  for (const NodeId id : rest) number_from(id);
}

/// Numbers a node after all below it.
void Extractor::number_from(NodeId root) {
  std::vector<NodeId> open = {root};
  while (!open.empty()) {
    const NodeId id = open.back();
    const std::span<const NodeId> inputs = system_.inputs(id);
    if (renamed_[id] != kNoNode) {
      open.pop_back();
    } else if (std::ranges::all_of(inputs, [this](NodeId input) { return renamed_[input] != kNoNode; })) {
      renamed_[id] = node_at(order_.size());
      order_.push_back(id);
    } else {
      open.insert(open.end(), inputs.begin(), inputs.end());
      const std::span<NodeId> added = std::span(open).last(inputs.size());
      sort_by_shape(added.subspan(first_unordered(system_, id)));
      std::ranges::reverse(added);
    }
  }
}

Signature Extractor::signature() const {
  Signature signature = {PartStore::kModule, narrow(outputs_.size())};
  const auto append = [&](std::span<const NodeId> nodes, std::size_t ordered) {
    const std::size_t count_at = signature.size();
    signature.push_back(0);
    for (const NodeId id : nodes) {
      if (renamed_[id] != kNoNode) signature.push_back(static_cast<std::uint32_t>(renamed_[id]));
    }
    signature[count_at] = narrow(signature.size() - count_at - 1);
    std::ranges::sort(std::span(signature).subspan(count_at + 1 + ordered));
  };
  append(outputs_, outputs_.size());
  for (const NodeId id : order_) {
    signature.insert(signature.end(), {marks_of(id), argument_of(id)});
    append(system_.inputs(id), first_unordered(system_, id));
    append(system_.activation().woken_by(id), 0);
  }
  return signature;
}

DynamicModule Extractor::module() {
  DynamicModule module{subsystem(system_, order_, outputs_.front(), renamed_),
                       {},
                       NodeMap<bool>(order_.size()),
                       has_spare_race_};
  for (const NodeId output : outputs_) module.outputs.push_back(renamed_[output]);
  for (const NodeId id : order_) module.single_points[renamed_[id]] = split_.single_points[id];
  return module;
}

}  // namespace failtime::eval

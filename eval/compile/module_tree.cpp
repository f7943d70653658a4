#include "eval/compile/module_tree.h"

#include <algorithm>

namespace failtime::eval {

ModuleTree::ModuleTree(const Decomposition& split)
    : split_(split), visits_(split.system.size() + split.modules.size()), is_module_(split.system.size()) {
  walk();
  const System& system = split.system;
  // The first and the last visit to a node or to anything below it.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> spans(system.size());
  for (const NodeId id : system.ids()) {
    const Visits& own = visits_[index_of(id)];
    if (own.count == 0) continue;
    std::uint32_t first = own.entered;
    std::uint32_t last = own.left;
    if (const std::uint32_t module = split.module_of[id]; module != Decomposition::kNoModule) {
      first = std::min(first, visits_[system.size() + module].entered);
      last = std::max(last, visits_[system.size() + module].last);
    } else {
      for (const NodeId input : system.inputs(id)) {
        first = std::min(first, spans[index_of(input)].first);
        last = std::max(last, spans[index_of(input)].second);
      }
    }
    is_module_[index_of(id)] = first == own.entered && last == own.left;
    spans[index_of(id)] = {first, std::max(last, own.last)};
  }
}

void ModuleTree::walk() {
  const System& system = split_.system;
  std::uint32_t clock = 0;
  std::vector<std::pair<NodeId, std::size_t>> path;
  const auto touch = [&](Visits& visits) {
    visits.last = ++clock;
    if (visits.count++ == 0) visits.entered = clock;
    return visits.count == 1;
  };
  touch(visits_[index_of(system.top())]);
  path.emplace_back(system.top(), 0);
  while (!path.empty()) {
    const NodeId id = path.back().first;
    const std::size_t position = path.back().second++;
    if (const std::uint32_t module = split_.module_of[id]; module != Decomposition::kNoModule) {
      touch(visits_[system.size() + module]);
    } else if (position < system.inputs(id).size()) {
      const NodeId input = system.inputs(id)[position];
      if (touch(visits_[index_of(input)])) path.emplace_back(input, 0);
      continue;
    }
    visits_[index_of(id)].left = visits_[index_of(id)].last = ++clock;
    path.pop_back();
  }
}

NodeId ModuleTree::module_around(std::uint32_t module) const {
  return enclosing(visits_[split_.system.size() + module]);
}

NodeId ModuleTree::enclosing(const Visits& inner) const {
  for (const NodeId id : split_.system.ids()) {
    const Visits& outer = visits_[index_of(id)];
    if (is_module(id) && outer.entered < inner.entered && inner.last < outer.left) return id;
  }
  return split_.system.top();
}

Decomposition decompose_into_modules(System system) {
  NodeMap<bool> forced(system.size());
  Decomposition split = decompose(std::move(system), forced);
  const auto needs_widening = [](const Decomposition::Members& module) { return module.outputs.size() > 1; };
  if (std::ranges::none_of(split.modules, needs_widening)) return split;
  const ModuleTree module_tree(split);
  forced = NodeMap<bool>(split.system.size());
  for (const NodeId id : split.system.ids()) forced[id] = split.module_of[id] != Decomposition::kNoModule;
  for (std::uint32_t module = 0; module < split.modules.size(); ++module) {
    if (needs_widening(split.modules[module])) forced[module_tree.module_around(module)] = true;
  }
  return decompose(std::move(split.system), std::move(forced), Negations::MayJoin);
}

}  // namespace failtime::eval

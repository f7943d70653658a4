#include "equiv/circuit.h"

#include <algorithm>

namespace failtime::equiv {

Condition Circuit::failed(std::string_view component) {
  const auto [entry, is_new] = components_.try_emplace(component, static_cast<Condition>(gates_.size()));
  if (is_new) {
    gates_.push_back({names_.size(), {}, true});
    names_.push_back(component);
  }
  return entry->second;
}

Condition Circuit::at_least(std::size_t needed, std::vector<Condition> inputs) {
  if (needed == 1 && inputs.size() == 1) return inputs.front();
  std::ranges::sort(inputs);
  Signature signature = {static_cast<std::uint32_t>(needed)};
  for (const Condition input : inputs) signature.push_back(static_cast<std::uint32_t>(input));
  const auto [entry, is_new] =
      known_.try_emplace(std::move(signature), static_cast<Condition>(gates_.size()));
  if (is_new) gates_.push_back({needed, std::move(inputs)});
  return entry->second;
}

bdd::Function Circuit::function(Condition condition) {
  const auto gate_of = [this](Condition each) -> Gate& { return gates_[static_cast<std::size_t>(each)]; };
  for (std::vector<Condition> open = {condition}; !open.empty();) {
    Gate& gate = gate_of(open.back());
    const std::size_t waiting = open.size();
    if (!gate.function)
      std::ranges::copy_if(gate.inputs, std::back_inserter(open),
                           [&](Condition input) { return !gate_of(input).function; });
    if (open.size() > waiting) continue;
    open.pop_back();
    if (gate.function) continue;
    std::vector<bdd::Function> inputs;
    inputs.reserve(gate.inputs.size());
    for (const Condition input : gate.inputs) inputs.push_back(*gate_of(input).function);
    gate.function = gate.is_component ? manager_.variable(static_cast<std::uint32_t>(gate.needed))
                                      : manager_.at_least(gate.needed, std::move(inputs));
  }
  return *gate_of(condition).function;
}

}  // namespace failtime::equiv

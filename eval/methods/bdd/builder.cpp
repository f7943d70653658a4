#include "eval/methods/bdd/builder.h"

#include <algorithm>
#include <ranges>

#include "base/assertion.h"
#include "base/narrow.h"
#include "eval/methods/bdd/pruning.h"
#include "eval/methods/bdd/table.h"

namespace failtime::bdd {
namespace {

constexpr std::size_t kFirstCollection = std::size_t{1} << 20U;

/// Depth first, so that few results wait at a time.
std::vector<std::uint32_t> sequence_of(const Circuit& circuit) {
  std::vector<std::uint32_t> sequence;
  std::vector<bool> seen(circuit.signals.size());
  for (std::vector<std::pair<std::uint32_t, std::size_t>> path = {{circuit.root / 2, 0}}; !path.empty();) {
    const std::uint32_t number = path.back().first;
    const std::vector<Circuit::Literal>& inputs = circuit.signals[number].inputs;
    if (const std::size_t position = path.back().second++; position == inputs.size()) {
      sequence.push_back(number);
      path.pop_back();
    } else if (!seen[inputs[position] / 2]) {
      seen[inputs[position] / 2] = true;
      path.emplace_back(inputs[position] / 2, 0);
    }
  }
  return sequence;
}

}  // namespace

Diagram::Diagram(const Circuit& circuit, const Order& order, const Budget& budget)
    : manager(budget), first_level(order.size()) {
  for (const std::uint32_t variable : order) {
    first_level[variable] = narrow(variable_at.size());
    variable_at.insert(variable_at.end(), circuit.variables[variable].bits, variable);
  }
}

Builder::Builder(const Circuit& circuit, const Order& order, const Budget& budget)
    : circuit_(circuit),
      diagram_(std::make_unique<Diagram>(circuit, order, budget)),
      sequence_(sequence_of(circuit)),
      uses_left_(circuit.signals.size()),
      functions_(2 * circuit.signals.size()),
      next_collection_(kFirstCollection) {
  for (const std::uint32_t number : sequence_) {
    for (const Circuit::Literal input : circuit.signals[number].inputs) ++uses_left_[input / 2];
  }
}

Function Builder::function_of(Circuit::Literal literal, bool upper) const {
  const Function function = functions_[literal ^ (upper ? 1U : 0U)];
  return literal % 2 == 1 ? negation(function) : function;
}

void Builder::finish(Function lower, Function upper) {
  assert_that(next_ < sequence_.size(), "each gate of a circuit is built once");
  const std::size_t number = sequence_[next_++];
  functions_[2 * number] = lower;
  functions_[2 * number + 1] = upper;
  for (const Circuit::Literal input : circuit_.signals[number].inputs) {
    if (--uses_left_[input / 2] == 0) functions_[input] = functions_[input ^ 1U] = Function::False;
  }
  Manager& manager = diagram_->manager;
  steps_at_last_gate_ = manager.steps();
  if (next_ == sequence_.size()) {
    diagram_->lower = function_of(circuit_.root, false);
    diagram_->upper = function_of(circuit_.root, true);
  } else if (manager.size() > next_collection_) {
    manager.keep_only(functions_);
    next_collection_ = std::max(next_collection_, 3 * manager.size());
  }
}

bool Builder::run(std::size_t most_steps, const std::function<bool()>& should_stop) {
  Manager& manager = diagram_->manager;
  manager.stop_when([&] { return manager.steps() > most_steps || should_stop(); });
  try {
    while (next_ < sequence_.size()) {
      const Circuit::Signal& signal = circuit_.signals[sequence_[next_]];
      std::vector<Function> inputs;
      inputs.reserve(signal.inputs.size());
      for (const Circuit::Literal input : signal.inputs) inputs.push_back(function_of(input, false));
      Function function{};
      if (!signal.is_gate()) {
        function = manager.variable(diagram_->first_level[signal.variable] + signal.number);
      } else {
        function = signal.table ? compose(manager, *signal.table, inputs)
                                : manager.at_least(signal.number, std::move(inputs));
      }
      finish(function, function);
    }
  } catch (const Stopped&) {
    return false;
  }
  manager.stop_when(nullptr);
  return true;
}

void Builder::run_pruned(std::size_t most_nodes, std::span<const double> chances) {
  Manager& manager = diagram_->manager;
  const auto enclose = [&](const Circuit::Signal& gate, bool upper) {
    std::vector<Function> inputs;
    inputs.reserve(gate.inputs.size());
    for (const Circuit::Literal input : gate.inputs) inputs.push_back(function_of(input, upper));
    std::ranges::stable_sort(inputs, std::greater{}, [&](Function f) { return manager.level(f); });
    const auto prune = [&](Function f) {
      return upper ? negation(pruned(manager, negation(f), most_nodes, chances))
                   : pruned(manager, f, most_nodes, chances);
    };
    std::vector<Function> reached(gate.number + 1, Function::False);
    reached[0] = Function::True;
    for (const Function input : inputs) {
      for (std::size_t k = gate.number; k > 0; --k)
        reached[k] = prune(manager.either(reached[k], prune(manager.both(input, reached[k - 1]))));
    }
    return reached.back();
  };
  while (next_ < sequence_.size()) {
    const Circuit::Signal& signal = circuit_.signals[sequence_[next_]];
    const Function lower = signal.is_gate()
                               ? enclose(signal, false)
                               : manager.variable(diagram_->first_level[signal.variable] + signal.number);
    finish(lower, signal.is_gate() ? enclose(signal, true) : lower);
  }
}

}  // namespace failtime::bdd

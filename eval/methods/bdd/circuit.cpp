#include "eval/methods/bdd/circuit.h"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "base/hash.h"
#include "base/narrow.h"
#include "base/sorting.h"

namespace failtime::bdd {
namespace {

using Literal = Circuit::Literal;
using Signal = Circuit::Signal;

constexpr Literal kNever = 0, kAlways = 1, kUnused = UINT32_MAX;

/// How often each signal is listed by the root, or by a gate under it.
std::vector<std::uint32_t> count_uses(const Circuit& circuit) {
  std::vector<std::uint32_t> uses(circuit.signals.size());
  uses[circuit.root / 2] = 1;
  for (std::size_t signal = uses.size(); signal-- > 0;) {
    if (uses[signal] == 0) continue;
    for (const Literal input : circuit.signals[signal].inputs) ++uses[input / 2];
  }
  return uses;
}

/// Writes a circuit anew, with every `and` as a negated `or` of negations. Its first signal never holds.
class Rebuilder {
 public:
  explicit Rebuilder(const Circuit& old)
      : old_(old),
        uses_(count_uses(old)),
        moved_(old.signals.size(), kUnused),
        first_bits_(old.variables.size(), kUnused) {
    new_.add(Signal{.number = 1});
    new_.has_wiring = old.has_wiring;
  }

  Circuit run() && {
    std::vector<bool> is_inner(old_.signals.size());
    for (std::size_t number = old_.signals.size(); number-- > 0;) {
      for (const Literal input : old_.signals[number].inputs)
        is_inner[input / 2] =
            is_inner[input / 2] || (uses_[number] > 0 && melts(old_.signals[number], input));
    }
    for (std::size_t number = 0; number < old_.signals.size(); ++number) {
      const Signal& signal = old_.signals[number];
      if (uses_[number] > 0 && !is_inner[number])
        moved_[number] = signal.is_gate() ? gate(signal) : bit(signal);
    }
    new_.root = moved(old_.root);
    return std::move(new_);
  }

 private:
  static bool is_or(const Signal& signal) { return signal.is_gate() && signal.number == 1; }

  /// Whether an input is an `or` that only this `or` lists.
  [[nodiscard]] bool melts(const Signal& gate, Literal input) const {
    return is_or(gate) && input % 2 == 0 && uses_[input / 2] == 1 && is_or(old_.signals[input / 2]);
  }
  [[nodiscard]] Literal moved(Literal literal) const { return moved_[literal / 2] ^ (literal % 2); }

  Literal bit(const Signal& signal) {
    Literal& first = first_bits_[signal.variable];
    if (first == kUnused) first = new_.add(old_.variables[signal.variable]);
    return first + 2 * signal.number;
  }

  Literal gate(const Signal& signal) {
    std::vector<Literal> inputs;
    for (std::vector<Literal> open(signal.inputs.rbegin(), signal.inputs.rend()); !open.empty();) {
      const Literal input = open.back();
      open.pop_back();
      if (melts(signal, input)) {
        open.insert(open.end(), old_.signals[input / 2].inputs.rbegin(),
                    old_.signals[input / 2].inputs.rend());
      } else {
        inputs.push_back(moved(input));
      }
    }
    if (signal.table) return new_.add(Signal{.inputs = std::move(inputs), .table = signal.table});
    std::erase(inputs, kNever);
    const std::size_t met = std::erase(inputs, kAlways);
    if (met >= signal.number) return kAlways;
    const std::size_t needed = signal.number - met;
    if (needed > inputs.size()) return kNever;
    if (needed == 1) return any_of(std::move(inputs));
    if (needed < inputs.size()) return enter(narrow(needed), std::move(inputs));
    for (Literal& input : inputs) input ^= 1U;
    return any_of(std::move(inputs)) ^ 1U;
  }

  /// The order of the inputs stays, since it often tells what belongs together.
  Literal any_of(std::vector<Literal> inputs) {
    stamps_.resize(2 * new_.signals.size());
    ++stamp_;
    std::erase_if(inputs, [this](Literal input) { return std::exchange(stamps_[input], stamp_) == stamp_; });
    if (std::ranges::any_of(inputs, [this](Literal input) { return stamps_[input ^ 1U] == stamp_; }))
      return kAlways;
    return inputs.size() == 1 ? inputs.front() : enter(1, std::move(inputs));
  }

  Literal enter(std::uint32_t needed, std::vector<Literal> inputs) {
    Signature key = inputs;
    std::ranges::sort(key);
    key.push_back(needed);
    const auto [entry, is_new] = known_.try_emplace(std::move(key));
    if (is_new) entry->second = new_.add(Signal{.number = needed, .inputs = std::move(inputs)});
    return entry->second;
  }

  const Circuit& old_;
  Circuit new_;
  std::vector<std::uint32_t> uses_, stamps_;
  std::vector<Literal> moved_, first_bits_;
  std::uint32_t stamp_ = 0;
  std::unordered_map<Signature, Literal, SignatureHash> known_;
};

/// Variables that the same `or` gates list, all plain or all negated, act as their `or` or their `and`.
bool merge_twins(Circuit& circuit, const MergeVariables& merge) {
  const std::vector<std::uint32_t> uses = count_uses(circuit);
  std::vector<Signature> listings(circuit.signals.size());
  for (std::uint32_t gate = 0; gate < circuit.signals.size(); ++gate) {
    if (uses[gate] == 0 || circuit.signals[gate].number != 1) continue;
    for (const Literal input : circuit.signals[gate].inputs)
      listings[input / 2].push_back(2 * gate + input % 2);
  }
  std::map<Signature, std::vector<std::uint32_t>> twins;
  for (std::uint32_t number = 0; number < circuit.signals.size(); ++number) {
    const Signal& signal = circuit.signals[number];
    const Signature& own = listings[number];
    if (signal.is_gate() || circuit.variables[signal.variable].bits > 1 || own.empty() ||
        own.size() < uses[number])
      continue;
    if (std::ranges::all_of(own, [&](std::uint32_t each) { return each % 2 == own.front() % 2; }))
      twins[own].push_back(number);
  }
  std::erase_if(twins, [](const auto& entry) { return entry.second.size() < 2; });
  for (const auto& [own, numbers] : twins) {
    std::vector<std::uint32_t> ids;
    for (const std::uint32_t number : numbers)
      ids.push_back(circuit.variables[circuit.signals[number].variable].id);
    const std::uint32_t first = circuit.signals[numbers.front()].variable;
    circuit.variables[first].id = merge(own.front() % 2 == 0 ? 1 : numbers.size(), std::move(ids));
    for (const std::uint32_t number : numbers) circuit.signals[number] = circuit.signals[numbers.front()];
  }
  return !twins.empty();
}

}  // namespace

Circuit::Literal Circuit::add(Variable variable) {
  const Literal first = narrow(2 * signals.size());
  for (std::uint32_t bit = 0; bit < variable.bits; ++bit) signals.push_back({narrow(variables.size()), bit});
  variables.push_back(variable);
  return first;
}

Circuit confined(const Circuit& circuit, const std::vector<bool>& rest, std::size_t most_moved) {
  Circuit result;
  Signal too_many{.number = narrow(std::min(most_moved, rest.size()) + 1)};
  for (std::size_t i = 0; i < rest.size(); ++i)
    too_many.inputs.push_back(result.add(circuit.variables[i]) + (rest[i] ? 1 : 0));
  const Literal near = result.add(std::move(too_many)) ^ 1U;
  std::vector<Literal> moved;
  for (Signal signal : circuit.signals) {
    for (Literal& input : signal.inputs) input = moved[input / 2] ^ (input % 2);
    moved.push_back(signal.is_gate() ? result.add(Signal{.number = 2, .inputs = {result.add(signal), near}})
                                     : 2 * signal.variable);
  }
  result.root = moved[circuit.root / 2] ^ (circuit.root % 2);
  return result;
}

Circuit preprocess(Circuit circuit, const MergeVariables& merge) {
  constexpr int kMostRounds = 6;
  circuit = Rebuilder(circuit).run();
  for (int round = 0; round < kMostRounds; ++round) {
    circuit = Rebuilder(circuit).run();
    if (!merge_twins(circuit, merge)) break;
  }
  return Rebuilder(circuit).run();
}

}  // namespace failtime::bdd

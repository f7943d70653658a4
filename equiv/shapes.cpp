#include "equiv/shapes.h"

#include <map>
#include <unordered_map>

#include "base/hash.h"
#include "base/limits.h"
#include "base/narrow.h"
#include "core/system/pools.h"
#include "eval/compile/dynamic_modules.h"
#include "eval/methods/automaton/dynamic_module.h"
#include "eval/methods/bdd/manager.h"

namespace failtime::equiv {
namespace {

/// Gives static gates of one Boolean function one shape, for as long as their diagrams stay small.
class Synonyms {
 public:
  explicit Synonyms(const Budget& budget) : budget_(budget), manager_(budget, kMostFunctionNodes) {}

  std::uint32_t of(const System& system, NodeId gate, const Shapes& shapes) {
    const auto [entry, is_new] = synonyms_.try_emplace(shapes.shape[gate], shapes.shape[gate]);
    if (!is_new || is_full_) return entry->second;
    try {
      entry->second =
          first_shapes_.try_emplace(function_of(system, gate, shapes), entry->second).first->second;
    } catch (const EngineError&) {
      budget_.check();  // The user's own limits still count.
      is_full_ = true;
    }
    return entry->second;
  }

 private:
  bdd::Function function_of(const System& system, NodeId gate, const Shapes& shapes) {
    const auto is_new = [&](NodeId id) { return !functions_.contains(shapes.shape[id]); };
    for (std::vector<NodeId> open = {gate}; !open.empty();) {
      const NodeId id = open.back();
      const std::span<const NodeId> inputs = system.inputs(id);
      if (!is_new(id)) {
        open.pop_back();
      } else if (!is_static_gate(system.kind(id))) {
        first_shapes_[functions_[shapes.shape[id]] = manager_.variable(levels_++)] = shapes.shape[id];
      } else if (std::ranges::any_of(inputs, is_new)) {
        open.insert(open.end(), inputs.rbegin(), inputs.rend());
      } else {
        std::vector<bdd::Function> parts;
        for (const NodeId input : inputs) parts.push_back(functions_.at(shapes.shape[input]));
        functions_[shapes.shape[id]] = manager_.at_least(system.threshold(id), std::move(parts));
      }
    }
    return functions_.at(shapes.shape[gate]);
  }

  const Budget& budget_;
  bdd::Manager manager_;
  std::unordered_map<std::uint32_t, bdd::Function> functions_ = {{Shapes::kNever, bdd::Function::False}};
  std::unordered_map<bdd::Function, std::uint32_t> first_shapes_ = {{bdd::Function::False, Shapes::kNever}};
  std::unordered_map<std::uint32_t, std::uint32_t> synonyms_;
  std::uint32_t levels_ = 0;
  bool is_full_ = false;
};

class ShapeReader {
 public:
  explicit ShapeReader(const Budget& budget) : synonyms_(budget) {}

  Shapes read(const System& system) {
    Shapes shapes{NodeMap<std::uint32_t>(system.size()),
                  NodeMap<std::uint32_t>(system.size(), Shapes::kNoFact)};
    NodeMap<bool> dependent(system.size());
    NodeMap<bool> observed(system.size());
    for (const NodeId id : system.ids()) {
      if (system.kind(id) == Kind::Dependency) dependent[system.inputs(id).back()] = true;
      for (const NodeId input : system.inputs(id))
        observed[input] = observed[input] || is_dynamic(system.kind(id));
    }
    for (const NodeId id : system.ids()) {
      if (system.kind(id) != Kind::Component) {
        shapes.shape[id] = of_gate(system, id, shapes);
        if (observed[id] && is_static_gate(system.kind(id)))
          shapes.shape[id] = synonyms_.of(system, id, shapes);
      } else if (dependent[id] || !never_fails(system.lifetime(id))) {
        shapes.shape[id] = intern(names_, system.name(id));
      }
    }
    add_facts(system, shapes);
    return shapes;
  }

 private:
  template <class Table, class Key>
  std::uint32_t intern(Table& table, Key&& key) {
    const auto [entry, is_new] = table.try_emplace(std::forward<Key>(key), count_);
    count_ += is_new ? 1 : 0;
    return entry->second;
  }

  std::uint32_t of_gate(const System& system, NodeId id, const Shapes& shapes) {
    const Kind kind = system.kind(id);
    Signature inputs;
    for (const NodeId input : system.inputs(id)) inputs.push_back(shapes.shape[input]);
    if (is_unordered(kind, 1) && !inputs.empty())
      std::sort(inputs.begin() + (is_unordered(kind, 0) ? 0 : 1), inputs.end());
    if (kind == Kind::Or || kind == Kind::And) {
      inputs.erase(std::unique(inputs.begin(), inputs.end()), inputs.end());
      if (inputs.size() <= 1) return inputs.empty() ? Shapes::kNever : inputs.front();
    }
    inputs.push_back(static_cast<std::uint32_t>(kind) * 2 + (system[id].exclusive ? 1 : 0));
    inputs.push_back(kind == Kind::Dependency ? intern(numbers_, system.probability(id))
                                              : (kind == Kind::Vote ? system[id].argument : 0));
    return intern(gates_, std::move(inputs));
  }

  void add_facts(const System& system, Shapes& shapes) {
    NodeMap<std::uint32_t> rival_before(system.size());
    const std::vector<NodeId> has_spare_race = find_spare_races(system);
    for (std::size_t i = 1; i < has_spare_race.size(); ++i)
      rival_before[has_spare_race[i]] = shapes.shape[has_spare_race[i - 1]];
    claimed_.clear();
    for (const NodeId id : system.ids()) {
      const bool is_component = system.kind(id) == Kind::Component;
      if (!is_dynamic(system.kind(id)) &&
          !(is_component && (system.waits(id) || system.lifetime(id).transient)))
        continue;
      Signature fact = {shapes.shape[id], rival_before[id]};
      if (is_component) {
        fact.push_back(intern(numbers_, system.waits(id) ? system.lifetime(id).dormancy : Rational(1)));
        fact.push_back(system.lifetime(id).transient ? 1 : 0);
      } else if (system.kind(id) == Kind::Spare) {
        describe_claims(system, id, shapes, fact);
      }
      shapes.fact[id] = intern(facts_, std::move(fact));
    }
  }

  void describe_claims(const System& system, NodeId gate, const Shapes& shapes, Signature& fact) {
    fact.push_back(system.activation().starts_dormant(gate) ? 1 : 0);
    for (const NodeId input : system.inputs(gate)) {
      // Two spares that are built alike are still two, which a shape cannot tell.
      if (claimed_.try_emplace(shapes.shape[input], input).first->second != input) fact.push_back(count_++);
      Signature woken;
      for (const NodeId member : system.activation().woken_by(input)) {
        if (eval::notices_activation(system, member)) woken.push_back(shapes.shape[member]);
      }
      std::ranges::sort(woken);
      fact.push_back(woken.empty() ? Shapes::kNever : intern(sets_, std::move(woken)));
    }
  }

  Synonyms synonyms_;
  std::uint32_t count_ = 1;
  std::unordered_map<std::string_view, std::uint32_t> names_;
  std::map<Rational, std::uint32_t> numbers_;
  std::unordered_map<Signature, std::uint32_t, SignatureHash> gates_, facts_, sets_;
  std::unordered_map<std::uint32_t, NodeId> claimed_;
};

}  // namespace

Both<Shapes> find_shapes(const System& first, const System& second, const Budget& budget) {
  ShapeReader reader(budget);
  Shapes of_first = reader.read(first);
  return {std::move(of_first), reader.read(second)};
}

}  // namespace failtime::equiv

#include "equiv/parametric/algebra.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.h"
#include "base/narrow.h"
#include "base/sorting.h"
#include "eval/methods/automaton/dynamic_module.h"

namespace failtime::equiv {
namespace {

constexpr std::size_t kMostJoined = 24;

}  // namespace

Algebra::Algebra(std::vector<Polynomial> never_negative, bool gathers, const Budget& budget)
    : never_negative_(std::move(never_negative)),
      gathers_(gathers),
      budget_(budget),
      manager_(budget, kMostAlgebraNodes) {}

std::string Algebra::heading(const Entry& entry) {
  std::string key = fmt::format("{} {} {}:{} {}", static_cast<int>(entry.kind), entry.exclusive,
                                entry.label.size(), entry.label, entry.variable);
  for (const Polynomial& number : entry.numbers) key += fmt::format(" [{}]", number.key());
  return key;
}

Algebra::Form Algebra::enter(Entry entry) {
  budget_.check_round(steps_++);
  if (steps_ > kMostAlgebraSteps)
    throw NotParametric("the models are too large to compare before they are expanded");
  std::string key = heading(entry);
  for (const Form part : entry.parts) key += fmt::format(" {}", static_cast<std::uint32_t>(part));
  const auto [found, is_new] = forms_.try_emplace(std::move(key), static_cast<Form>(entries_.size()));
  if (is_new) entries_.push_back(std::make_unique<Entry>(std::move(entry)));
  return found->second;
}

Algebra::Form Algebra::component(std::string label, std::vector<Polynomial> indices) {
  return enter({.label = std::move(label), .numbers = std::move(indices)});
}

Algebra::Form Algebra::range(std::string variable, Polynomial count, Form body) {
  return enter({.variable = std::move(variable), .numbers = {std::move(count)}, .parts = {body}});
}

Algebra::Form Algebra::with(Form form, const std::string& variable, const Polynomial& value) {
  Entry entry = node(form);
  for (Polynomial& number : entry.numbers)
    number = Polynomial(substituted(number.expression(), {{variable, value.expression()}}));
  for (Form& part : entry.parts) part = entry.variable == variable ? part : with(part, variable, value);
  if (entry.kind == Kind::Component) return enter(std::move(entry));
  return gate(entry.kind, entry.exclusive, std::move(entry.numbers), std::move(entry.parts));
}

void Algebra::flatten_into(Kind kind, Form input, std::vector<Form>& inputs) {
  const Entry& entry = node(input);
  if (is_range(input)) {
    std::vector<Form> bodies;
    flatten_into(kind, entry.parts.front(), bodies);
    for (const Form body : bodies) inputs.push_back(range(entry.variable, entry.numbers.front(), body));
  } else if (entry.kind == kind) {
    inputs.insert(inputs.end(), entry.parts.begin(), entry.parts.end());
  } else {
    inputs.push_back(input);
  }
}

bool Algebra::is_never_negative(const Polynomial& value) const {
  return value.constant() >= 0 || std::ranges::any_of(never_negative_, [&](const Polynomial& known) {
           return value.is_at_least_multiple_of(known);
         });
}

/// One range for two inputs, if the right one carries on where the left one ends.
std::optional<Algebra::Form> Algebra::joined(Form left, Form right) {
  if (!is_range(left) && !is_range(right)) return std::nullopt;
  const Entry& known = node(is_range(left) ? left : right);
  const Polynomial& count = known.numbers.front();
  const Form body = known.parts.front();
  const Polynomial variable(symbol_of(known.variable));
  if (!is_never_negative(count)) return std::nullopt;
  if (!is_range(left)) {
    if (with(body, known.variable, Rational(-1)) != left) return std::nullopt;
    return range(known.variable, count + Rational(1), with(body, known.variable, variable - Rational(1)));
  }
  if (!is_range(right))
    return with(body, known.variable, count) == right
               ? std::optional(range(known.variable, count + Rational(1), body))
               : std::nullopt;
  const Entry& next = node(right);
  if (next.variable != known.variable || !is_never_negative(next.numbers.front()) ||
      with(body, known.variable, variable + count) != next.parts.front()) {
    return std::nullopt;
  }
  return range(known.variable, count + next.numbers.front(), body);
}

void Algebra::join_neighbours(std::vector<Form>& inputs) {
  for (std::size_t pair = 0; inputs.size() <= kMostJoined && pair < inputs.size() * inputs.size(); ++pair) {
    const std::size_t left = pair / inputs.size();
    const std::size_t right = pair % inputs.size();
    const std::optional<Form> both = left == right ? std::nullopt : joined(inputs[left], inputs[right]);
    if (!both) continue;
    inputs[left] = *both;
    inputs.erase(inputs.begin() + static_cast<std::ptrdiff_t>(right));
    join_neighbours(inputs);
    return;
  }
}

Algebra::Form Algebra::gate(Kind kind, bool exclusive, std::vector<Polynomial> numbers,
                            std::vector<Form> inputs) {
  if (kind == Kind::Or || kind == Kind::And) {
    for (const Form input : std::exchange(inputs, {})) flatten_into(kind, input, inputs);
    join_neighbours(inputs);
    sort_unique(inputs);
  }
  const bool starts_single = !inputs.empty() && !is_range(inputs.front());
  if (starts_single && inputs.size() == 1 && has_output(kind) && kind != Kind::Spare && kind != Kind::Not)
    return inputs.front();
  if (kind == Kind::Pand && !exclusive && starts_single && node(inputs.front()).kind == kind &&
      !node(inputs.front()).exclusive) {
    const std::vector<Form>& inner = node(inputs.front()).parts;
    inputs.insert(inputs.erase(inputs.begin()), inner.begin(), inner.end());
  }
  if (kind == Kind::Por && starts_single)
    inputs = {inputs.front(), gate(Kind::Or, false, {}, {inputs.begin() + 1, inputs.end()})};
  return enter(
      {.kind = kind, .exclusive = exclusive, .numbers = std::move(numbers), .parts = std::move(inputs)});
}

bdd::Function Algebra::atom(const std::string& key) {
  return manager_.variable(levels_.try_emplace(key, narrow(levels_.size())).first->second);
}

/// A range means what its gate makes of it.
bdd::Function Algebra::meaning(Form form, Kind within) {
  const Entry& entry = node(form);
  if (!is_range(form)) within = Kind::Component;
  if (const auto known = meanings_.find({form, within}); known != meanings_.end()) return known->second;
  const bdd::Function result =
      is_range(form) ? meaning_of_range(heading(entry), within, meaning(entry.parts.front(), within))
                     : meaning_of_gate(entry);
  return meanings_[{form, within}] = result;
}

bdd::Function Algebra::meaning_of_range(const std::string& range, Kind within, bdd::Function body) {
  return atom(fmt::format("{} in {} of {}", range, static_cast<int>(within), index_of(body)));
}

bdd::Function Algebra::meaning_of_junction(const Entry& entry) {
  const auto join = [&](const std::vector<bdd::Function>& all) {
    return manager_.at_least(entry.kind == Kind::Or ? 1 : all.size(), all);
  };
  std::vector<bdd::Function> inputs;
  std::map<std::string, std::vector<bdd::Function>> bodies;
  for (const Form part : entry.parts) {
    if (gathers_ && is_range(part)) {
      bodies[heading(node(part))].push_back(meaning(node(part).parts.front(), entry.kind));
    } else {
      inputs.push_back(meaning(part, entry.kind));
    }
  }
  for (const auto& [range, all] : bodies) inputs.push_back(meaning_of_range(range, entry.kind, join(all)));
  return join(inputs);
}

bdd::Function Algebra::meaning_of_gate(const Entry& entry) {
  if (entry.kind == Kind::Or || entry.kind == Kind::And) return meaning_of_junction(entry);
  std::vector<bdd::Function> inputs;
  inputs.reserve(entry.parts.size());
  for (const Form part : entry.parts) inputs.push_back(meaning(part, entry.kind));
  const std::size_t count = inputs.size();
  const bool is_counted = std::ranges::none_of(entry.parts, [this](Form part) { return is_range(part); });
  if (const auto needed =
          entry.kind == Kind::Vote && is_counted ? entry.numbers.front().constant() : std::nullopt;
      needed >= 1)
    return manager_.at_least(static_cast<std::size_t>(needed->integer().value_or(INT64_MAX)),
                             std::move(inputs));
  if (entry.kind == Kind::Pand && !entry.exclusive && is_counted && count == 2 && inputs[0] != inputs[1]) {
    // Of two that have failed, one was not the later.
    const std::string pair = fmt::format("{} {}", index_of(std::min(inputs[0], inputs[1])),
                                         index_of(std::max(inputs[0], inputs[1])));
    const bdd::Function in_order = atom("order " + pair);
    return manager_.both(
        manager_.both(inputs[0], inputs[1]),
        inputs[0] < inputs[1] ? in_order : manager_.either(negation(in_order), atom("tie " + pair)));
  }
  if (is_unordered(entry.kind, 0)) std::ranges::sort(inputs);
  if (entry.kind == Kind::Dependency && !is_range(entry.parts.front()))
    std::sort(inputs.begin() + 1, inputs.end());
  std::string key = heading(entry);
  for (const bdd::Function input : inputs) key += fmt::format(" {}", index_of(input));
  return atom(key);
}

}  // namespace failtime::equiv

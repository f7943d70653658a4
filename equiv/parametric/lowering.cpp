#include <fmt/format.h>

#include <algorithm>

#include "equiv/parametric/activation_rule.h"
#include "equiv/parametric/algebra.h"
#include "equiv/parametric/laws.h"
#include "equiv/parametric/proofs.h"

namespace failtime::equiv {
namespace {

using Form = Algebra::Form;

constexpr std::size_t kDeepestInlining = 100;
constexpr std::int64_t kLongestUnrolled = 16;

/// Writes a model into the algebra.
class Lowering {
 public:
  Lowering(const Subject& subject, const Rules* renaming, LawKeys& laws)
      : subject_(subject),
        families_(subject.model),
        waking_(find_activation_rule(families_, subject.top)),
        renaming_(renaming),
        laws_(laws) {}

  [[nodiscard]] const ActivationRule& waking() const { return waking_; }
  [[nodiscard]] const std::map<std::string, std::string>& laws() const { return law_of_; }

  void add_facts(std::vector<Polynomial>& never_negative) const {
    for (const Expression& fact : families_.never_negative(subject_.top))
      never_negative.push_back(value(fact));
  }

  /// The meaning of the top, and then those of all that act on others. Private spare gates do not.
  std::vector<bdd::Function> run(Algebra& algebra, bool spares_are_private) {
    algebra_ = &algebra;
    lowered_.clear();
    spares_are_private_ = spares_are_private;
    std::vector<Form> effects;
    gather_effects(subject_.top, {}, {}, effects);
    for (const Definition& definition : subject_.model.definitions) {
      if (const auto* term = std::get_if<Term>(&definition.body))
        gather_effects(*term, &definition, declared_by(definition, 0, hidden_loop), effects);
    }
    std::vector<bdd::Function> meanings = {algebra.meaning(lower_single(subject_.top, {}, 0))};
    for (const Form effect : effects) meanings.push_back(algebra.meaning(effect, Kind::Dependency));
    std::sort(meanings.begin() + 1, meanings.end());
    return meanings;
  }

 private:
  using Body = std::function<Form(std::span<const Expression> indices, std::size_t depth)>;

  [[nodiscard]] Polynomial value(const Expression& expression) const {
    return Polynomial(families_.in_parameters(expression));
  }

  void gather_effects(const Term& term, const Definition* definition, const Members& members,
                      std::vector<Form>& effects) {
    if (!term.gate) return;
    for (const Term& input : term.inputs) gather_effects(input, definition, members, effects);
    const Kind kind = term.gate->kind;
    if (has_output(kind) && (kind != Kind::Spare || spares_are_private_ || subject_.without_spares)) return;
    unroll(members, 0, {}, 0, effects, [&](std::span<const Expression> indices, std::size_t depth) {
      return lower_gate(term, definition ? bind_indices(*definition, indices) : Bindings(), depth);
    });
  }

  /// Appends the body for each member. Short loops are written out, and the others run from 0.
  void unroll(const Members& members, std::size_t loop, Bindings values, std::size_t depth,
              std::vector<Form>& forms, const Body& body) {
    if (loop == members.loops.size()) {
      std::vector<Expression> indices;
      indices.reserve(members.indices.size());
      for (const Expression& index : members.indices)
        indices.push_back(value(substituted(index, values)).expression());
      forms.push_back(body(indices, depth));
      return;
    }
    const auto& [variable, low, high] = members.loops[loop];
    const Polynomial first = value(substituted(low, values));
    const Polynomial count = value(substituted(high, values)) - first + Rational(1);
    if (const std::optional<Rational> length = count.constant(); length && *length <= kLongestUnrolled) {
      for (std::int64_t i = 0; Rational(i) < *length; ++i) {
        values[variable] = (first + Rational(i)).expression();
        unroll(members, loop + 1, values, depth, forms, body);
      }
      return;
    }
    const std::string own = fmt::format("\n\n{}", depth);
    values[variable] = (first + Polynomial(symbol_of(own))).expression();
    std::vector<Form> bodies;
    unroll(members, loop + 1, values, depth + 1, bodies, body);
    // Several bodies take turns, which one range each would not say.
    if (bodies.size() > 1) has_lost_order_ = true;
    for (const Form each : bodies) forms.push_back(algebra_->range(own, count, each));
  }

  /// Whether the order of the forms is that of the inputs.
  bool append(const Term& term, const Bindings& bindings, std::size_t depth, std::vector<Form>& forms) {
    if (term.gate) {
      forms.push_back(lower_input_gate(term, bindings, depth));
      return true;
    }
    const std::vector<Members> all = families_.members(term, bindings, 0, hidden_loop);
    const bool outer = std::exchange(has_lost_order_, all.size() > 1);
    for (const Members& members : all) {
      unroll(members, 0, {}, depth, forms, [&](std::span<const Expression> indices, std::size_t inner) {
        return lower_member(term.name, indices, inner);
      });
    }
    return !std::exchange(has_lost_order_, outer);
  }

  Form lower_single(const Term& term, const Bindings& bindings, std::size_t depth) {
    std::vector<Form> forms;
    (void)append(term, bindings, depth, forms);
    return algebra_->gate(Kind::Or, false, {}, std::move(forms));
  }

  Form lower_input_gate(const Term& term, const Bindings& bindings, std::size_t depth) {
    if (!has_output(term.gate->kind)) throw NotParametric("a gate lists a dependency or a restriction");
    return lower_gate(term, bindings, depth);
  }

  [[nodiscard]] LawKeys::Wait wait_of(std::string_view family) const {
    const auto keywords = waking_.standby.find(family);
    if (keywords == waking_.standby.end() || subject_.without_spares) return LawKeys::Wait::Never;
    if (keywords->second.size() > 1) throw NotParametric("a family waits under gates of different keywords");
    return *keywords->second.begin() ? LawKeys::Wait::Cold : LawKeys::Wait::Warm;
  }

  Form lower_member(const std::string& name, std::span<const Expression> indices, std::size_t depth) {
    std::vector<Polynomial> values(indices.begin(), indices.end());
    if (families_.is_component(name)) {
      std::string label = renaming_ ? renaming_->first_name(name) : name;
      if (!law_of_.contains(label)) law_of_[label] = laws_.of_family(families_, name, wait_of(name), false);
      return algebra_->component(std::move(label), std::move(values));
    }
    std::string key = fmt::format("{} {}\n", depth, name);
    for (const Polynomial& each : values) key += each.key() + ",";
    if (const auto known = lowered_.find(key); known != lowered_.end()) return known->second;
    if (++nesting_ > kDeepestInlining)
      throw NotParametric("gates nest too deep, or a family is defined by itself");
    const Definition& piece = piece_for(name, values);
    const Form form = lower_single(std::get<Term>(piece.body), bind_indices(piece, indices), depth);
    --nesting_;
    return lowered_[key] = form;
  }

  [[nodiscard]] const Definition& piece_for(const std::string& name,
                                            const std::vector<Polynomial>& indices) const {
    const std::span<const Definition* const> pieces = families_.pieces(name);
    for (const Definition* piece : pieces) {
      bool holds = true;
      for (std::size_t axis = 0; pieces.size() > 1 && axis < indices.size(); ++axis) {
        const std::vector<Expression>& bounds = piece->subscripts[axis].bounds;
        holds = holds && (indices[axis] - value(bounds.front())).constant() >= 0 &&
                (value(bounds.back()) - indices[axis]).constant() >= 0;
      }
      if (holds) return *piece;
    }
    throw NotParametric("a family of gates is declared in pieces");
  }

  [[nodiscard]] bool lists_components(std::span<const Term> inputs) const {
    return std::ranges::all_of(
        inputs, [this](const Term& input) { return !input.gate && families_.is_component(input.name); });
  }

  [[nodiscard]] bool is_hot(const Term& gate) const {
    return spares_are_private_ && lists_components(gate.inputs) &&
           std::ranges::all_of(gate.inputs, [this](const Term& input) {
             return LawKeys::is_hot(families_, input.name, wait_of(input.name));
           });
  }

  Form lower_gate(const Term& term, const Bindings& bindings, std::size_t depth) {
    Kind kind = term.gate->kind;
    if (kind == Kind::CommonCause) throw NotParametric("a model has a common-cause group");
    if (kind == Kind::Spare && subject_.without_spares) {
      if (!is_single(term.inputs.front())) throw NotParametric("a primary is part of a range");
      return lower_single(term.inputs.front(), bindings, depth);
    }
    if (kind == Kind::Spare && is_hot(term)) kind = Kind::And;
    std::vector<Polynomial> numbers;
    if (kind == Kind::Vote) {
      const Polynomial needed = value(substituted(families_.failure_threshold(term), bindings));
      if (needed.constant() == 1) kind = Kind::Or;
      if ((value(substituted(families_.input_count(term), bindings)) - needed).constant() == 0)
        kind = Kind::And;
      if (kind == Kind::Vote) numbers.push_back(needed);
    } else if (kind == Kind::Dependency) {
      if (!lists_components(std::span(term.inputs).subspan(is_single(term.inputs.front()) ? 1 : 0)))
        throw NotParametric("a gate is a dependent");
      numbers.push_back(term.argument ? value(substituted(*term.argument, bindings)) : Rational(1));
    }
    std::vector<Form> inputs;
    for (const Term& input : term.inputs) {
      if (!append(input, bindings, depth, inputs) && !is_static_gate(kind) && kind != Kind::Mutex)
        throw NotParametric("the order of the members of a family is not known");
    }
    if (inputs.empty() && kind != Kind::Or) throw NotParametric("a gate has no inputs");
    return algebra_->gate(kind, term.gate->exclusive, std::move(numbers), std::move(inputs));
  }

  const Subject& subject_;
  Families families_;
  ActivationRule waking_;
  const Rules* renaming_;
  LawKeys& laws_;
  Algebra* algebra_ = nullptr;
  bool spares_are_private_ = false, has_lost_order_ = false;
  std::size_t nesting_ = 0;
  std::map<std::string, std::string> law_of_;
  std::unordered_map<std::string, Form> lowered_;
};

}  // namespace

bool are_equal_in_algebra(const Both<Subject>& subjects, const Rules& rules, const Budget& budget) {
  LawKeys laws(rules.ignores_laws);
  Lowering first(subjects[0], nullptr, laws);
  Lowering second(subjects[1], &rules, laws);
  const bool are_private = first.waking().is_private && second.waking().is_private;
  const bool are_bare = first.waking().is_bare && second.waking().is_bare;
  if (!first.waking().is_plain || !second.waking().is_plain || !(are_private || are_bare)) return false;
  std::vector<Polynomial> never_negative;
  first.add_facts(never_negative);
  second.add_facts(never_negative);
  const auto are_equal = [&](bool gathers) {
    Algebra algebra(never_negative, gathers, budget);
    const std::vector<bdd::Function> meanings = first.run(algebra, are_private);
    return meanings == second.run(algebra, are_private);
  };
  return (are_equal(false) || are_equal(true)) && std::ranges::all_of(first.laws(), [&](const auto& law) {
           return !second.laws().contains(law.first) || second.laws().at(law.first) == law.second;
         });
}

}  // namespace failtime::equiv

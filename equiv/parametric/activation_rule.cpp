#include "equiv/parametric/activation_rule.h"

#include <algorithm>

#include "core/ast/polynomial.h"

namespace failtime::equiv {
namespace {

/// Whether different members of a definition name different members in this use.
bool is_one_to_one(const Definition* definition, const Term& use) {
  if (!definition) return true;
  const auto is_fixed_by = [&](const Subscript& declared, const Subscript& used) {
    if (used.bounds.size() != 1) return false;
    const Expression& index = used.bounds.front();
    const Expression at_zero = substituted(index, {{declared.variable, literal_of(0)}});
    const auto slope =
        ((Polynomial(index) - Polynomial(at_zero)) *
         Polynomial(combined(Expression::Op::Divide, literal_of(1), symbol_of(declared.variable))))
            .constant();
    return slope && *slope != 0 && std::ranges::none_of(definition->subscripts, [&](const Subscript& other) {
             return mentions(at_zero, other.variable);
           });
  };
  return std::ranges::all_of(definition->subscripts, [&](const Subscript& declared) {
    return declared.bounds.size() == 1 ||
           (!declared.variable.empty() && std::ranges::any_of(use.subscripts, [&](const Subscript& used) {
             return is_fixed_by(declared, used);
           }));
  });
}

/// A spare module reaches up and down through every gate but a spare gate. So a family under a spare
/// may be listed nowhere else, and one under a primary only by gates that are sure to be joined to the top.
class ActivationSearch {
 public:
  explicit ActivationSearch(const Families& families) : families_(families) {}

  ActivationRule run(const Term& top) && {
    visit(top, nullptr, {Place::Anchored});
    spread();
    std::set<std::string_view> listed;
    for (const Definition& definition : families_.model().definitions) {
      if (const auto* term = std::get_if<Term>(&definition.body)) gather_names(*term, listed);
    }
    for (const bool roots_only : {true, false}) {
      for (const Definition& definition : families_.model().definitions) {
        if (families_.is_component(definition.name) || places_.contains(definition.name)) continue;
        if (!roots_only || !listed.contains(definition.name)) enter(definition.name, {Place::Loose});
      }
      spread();
    }
    for (const auto& [name, places] : uses_) {
      const auto count = [&](Place place) {
        return static_cast<std::size_t>(std::ranges::count(places, place));
      };
      if (count(Place::Standby) > 0 && count(Place::Standby) + count(Place::Effect) < places.size())
        waking_.is_plain = false;
      if (count(Place::Standby) > 0 && places.size() > 1) waking_.is_private = false;
      if (count(Place::Primary) + count(Place::InPrimary) > 0 && count(Place::Loose) > 0)
        waking_.is_plain = false;
    }
    return std::move(waking_);
  }

 private:
  enum class Place : std::uint8_t { Anchored, Loose, Effect, Primary, InPrimary, Standby };
  struct Context {
    Place place;
    bool is_cold = false;
    auto operator<=>(const Context&) const = default;
  };

  static void gather_names(const Term& term, std::set<std::string_view>& names) {
    names.insert(term.name);
    for (const Term& input : term.inputs) gather_names(input, names);
  }

  void enter(std::string_view name, Context context) {
    if (places_[name].insert(context).second) open_.emplace(context, name);
  }

  /// What is anchored comes first, and stays so wherever else it is listed.
  void spread() {
    while (!open_.empty()) {
      const auto [context, name] = open_.extract(open_.begin()).value();
      if (context.place == Place::Loose && places_[name].contains({Place::Anchored})) continue;
      for (const Definition* piece : families_.pieces(name)) {
        const Term& body = std::get<Term>(piece->body);
        // A second name is an `or` of one input.
        visit(body, piece, body.gate ? context : inside_gate(context));
      }
    }
  }

  static Context inside_gate(Context context) {
    if (context.place == Place::Effect) return {Place::Loose};
    return context.place == Place::Primary ? Context{Place::InPrimary} : context;
  }

  void visit(const Term& term, const Definition* definition, Context context) {
    if (!term.gate) {
      visit_use(term, definition, context);
      return;
    }
    const Kind kind = term.gate->kind;
    if (kind == Kind::Spare && context.place == Place::InPrimary) waking_.is_plain = false;
    const bool is_new = visited_.insert(&term).second;
    for (std::size_t position = 0; position < term.inputs.size(); ++position) {
      const Term& input = term.inputs[position];
      if (kind != Kind::Spare) {
        visit(input, definition, has_output(kind) ? inside_gate(context) : Context{Place::Effect});
        continue;
      }
      waking_.is_bare = waking_.is_bare && !input.gate && families_.is_component(input.name);
      const bool may_wait = position > 0 || !is_single(input);
      if (may_wait && is_new) waking_.listings.push_back({definition, &term, position});
      if (may_wait) visit(input, definition, {Place::Standby, term.gate->standby == Standby::Cold});
      // The first input waits as long as the gate does. Behind a range that may be empty, any may be the
      // first.
      if (context.place == Place::Standby && (position == 0 || !is_single(term.inputs.front()))) {
        visit(input, definition, context);
      } else if (!may_wait) {
        visit(input, definition, {Place::Primary});
      }
    }
  }

  void visit_use(const Term& use, const Definition* definition, Context context) {
    if (seen_uses_.emplace(&use, context.place).second) uses_[use.name].push_back(context.place);
    if (context.place == Place::Standby) {
      waking_.standby[use.name].insert(context.is_cold);
      waking_.is_private = waking_.is_private && is_one_to_one(definition, use);
    }
    if (families_.is_component(use.name)) return;
    // The members of a family need not all be used, so those that are not may be loose.
    const bool is_loose =
        context.place == Place::Effect || (context.place == Place::Anchored && !use.subscripts.empty());
    enter(use.name, is_loose ? Context{Place::Loose} : context);
  }

  const Families& families_;
  ActivationRule waking_;
  std::map<std::string_view, std::vector<Place>> uses_;
  std::map<std::string_view, std::set<Context>> places_;
  std::set<std::pair<const Term*, Place>> seen_uses_;
  std::set<const Term*> visited_;
  std::set<std::pair<Context, std::string_view>> open_;
};

}  // namespace

ActivationRule find_activation_rule(const Families& families, const Term& top) {
  return ActivationSearch(families).run(top);
}

}  // namespace failtime::equiv

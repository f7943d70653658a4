#include "core/ast/model.h"

#include <algorithm>

namespace failtime {
namespace {

bool is_concrete_only(const Term& term) {
  const Kind kind = term.gate ? term.gate->kind : Kind::Or;
  return kind == Kind::Connects || kind == Kind::Inspection || kind == Kind::Sum || kind == Kind::Demand ||
         std::ranges::any_of(term.inputs, [](const Term& input) { return is_concrete_only(input); });
}

}  // namespace

std::optional<Span> find_concrete_only(const Model& model, const Term& top) {
  if (!model.networks.empty()) return model.networks.front().where;
  for (const Definition& definition : model.definitions) {
    const auto* term = std::get_if<Term>(&definition.body);
    const auto* component = std::get_if<ComponentTerm>(&definition.body);
    if ((term && is_concrete_only(*term)) ||
        (component &&
         (component->life.list ||
          std::ranges::count(component->life.arguments, Quantity::Capacity, &Argument::quantity) > 0)))
      return definition.where;
  }
  return is_concrete_only(top) ? std::optional(top.where) : std::nullopt;
}

}  // namespace failtime

#include "core/ast/families.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/ast/polynomial.h"

namespace failtime {
namespace {

constexpr std::size_t kDeepestLet = 200;

void add_axis(Members& members, std::span<const Expression> bounds, const Bindings& bindings,
              std::size_t depth, const LoopNames& names) {
  Expression index = substituted(bounds.front(), bindings);
  if (bounds.size() > 1) {
    members.loops.push_back(
        {names(depth + members.loops.size()), std::move(index), substituted(bounds.back(), bindings)});
    index = symbol_of(members.loops.back().variable);
  }
  members.indices.push_back(std::move(index));
}

bool is_star(const Subscript& subscript) { return subscript.bounds.empty(); }

}  // namespace

Families::Families(const Model& model) : model_(model) {
  for (const Definition& definition : model.definitions) pieces_[definition.name].push_back(&definition);
  for (const Parameter& parameter : model.parameters) {
    if (!parameter.settable) lets_.emplace(parameter.name, *parameter.value);
  }
}

std::span<const Definition* const> Families::pieces(std::string_view name) const { return pieces_.at(name); }

bool Families::is_component(std::string_view name) const {
  const auto is_law = [](const Definition* piece) {
    return std::holds_alternative<ComponentTerm>(piece->body);
  };
  if (!pieces_.contains(name)) return false;  // A junction, or a state.
  const std::span<const Definition* const> all = pieces(name);
  if (std::ranges::any_of(all, is_law) == std::ranges::all_of(all, is_law)) return is_law(all.front());
  throw NotParametric(fmt::format("the family '{}' has both gates and components", name), all.front()->where);
}

std::vector<Members> Families::members(const Term& use, const Bindings& bindings, std::size_t depth,
                                       const LoopNames& names) const {
  const std::span<const Definition* const> all = pieces(use.name);
  std::vector<Members> found;
  if (!use.subscripts.empty() && std::ranges::all_of(use.subscripts, is_star)) {
    for (const Definition* piece : all) found.push_back(declared_by(*piece, depth, names));
    return found;
  }
  if (all.size() > 1 && std::ranges::any_of(use.subscripts, is_star))
    throw NotParametric(fmt::format("this takes a row of '{}', which is declared in pieces", use.name),
                        use.where);
  Members& members = found.emplace_back();
  for (const Subscript& subscript : use.subscripts) {
    if (is_star(subscript)) {
      add_axis(members, all.front()->subscripts[members.indices.size()].bounds,
               bind_indices(*all.front(), members.indices), depth, names);
    } else {
      add_axis(members, subscript.bounds, bindings, depth, names);
    }
  }
  return found;
}

/// A range whose end lies before its start is empty. That cannot be so if the gate has nothing else.
Expression Families::input_count(const Term& gate) const {
  const LoopNames names = [](std::size_t depth) { return fmt::format("\n{}", depth); };
  std::vector<Members> all;
  for (const Term& input : gate.inputs)
    std::ranges::copy(input.gate ? std::vector<Members>(1) : members(input, {}, 0, names),
                      std::back_inserter(all));
  Polynomial count;
  for (const Members& each : all) {
    Polynomial product = Rational(1);
    for (const Loop& loop : each.loops) {
      const Polynomial width = Polynomial(loop.high) - Polynomial(loop.low) + Rational(1);
      if (std::ranges::any_of(
              each.loops, [&](const Loop& outer) { return mentions(width.expression(), outer.variable); }))
        throw NotParametric("the rows of a family that this gate counts differ in length", gate.where);
      product =
          product * (all.size() == 1
                         ? width
                         : Polynomial(combined(Expression::Op::Max, literal_of(0), width.expression())));
    }
    count = count + product;
  }
  return count.expression();
}

Expression Families::failure_threshold(const Term& vote) const {
  if (!vote.gate->counts_working) return *vote.argument;
  return (Polynomial(input_count(vote)) - Polynomial(*vote.argument) + Rational(1)).expression();
}

Expression Families::in_parameters(const Expression& expression) const {
  Expression result = expression;
  const auto is_used = [&](const auto& let) { return mentions(result, let.first); };
  for (std::size_t round = 0; std::ranges::any_of(lets_, is_used); ++round) {
    if (round == kDeepestLet)
      throw NotParametric("too many parameters are derived from one another", expression.where);
    result = substituted(result, lets_);
  }
  return result;
}

void Families::gather_bounds(const Term& term, std::vector<Expression>& found) const {
  for (const Term& input : term.inputs) gather_bounds(input, found);
  if (term.gate || term.subscripts.size() != 1 || !is_single(term) || pieces(term.name).size() > 1) return;
  const Expression& index = term.subscripts.front().bounds.front();
  const std::vector<Expression>& bounds = pieces(term.name).front()->subscripts.front().bounds;
  found.push_back(combined(Expression::Op::Subtract, index, bounds.front()));
  found.push_back(combined(Expression::Op::Subtract, bounds.back(), index));
}

std::vector<Expression> Families::never_negative(const Term& top) const {
  using enum Expression::Op;
  std::vector<Expression> found;
  for (const auto& [condition, message] : model_.requirements) {
    const Expression::Op op = condition.op;
    if (op == GreaterOrEqual || op == Greater || op == Equal)
      found.push_back(combined(Subtract, condition.operands[0], condition.operands[1]));
    if (op == LessOrEqual || op == Less || op == Equal)
      found.push_back(combined(Subtract, condition.operands[1], condition.operands[0]));
  }
  gather_bounds(top, found);
  for (const Definition& definition : model_.definitions) {
    const auto* term = std::get_if<Term>(&definition.body);
    if (term && definition.subscripts.empty()) gather_bounds(*term, found);
  }
  return found;
}

Members declared_by(const Definition& definition, std::size_t depth, const LoopNames& names) {
  Members members;
  for (const Subscript& subscript : definition.subscripts)
    add_axis(members, subscript.bounds, bind_indices(definition, members.indices), depth, names);
  return members;
}

Bindings bind_indices(const Definition& definition, std::span<const Expression> indices) {
  Bindings bindings;
  for (std::size_t axis = 0; axis < indices.size(); ++axis) {
    if (!definition.subscripts[axis].variable.empty())
      bindings.emplace(definition.subscripts[axis].variable, indices[axis]);
  }
  return bindings;
}

bool is_single(const Term& term) {
  return std::ranges::all_of(term.subscripts,
                             [](const Subscript& subscript) { return subscript.bounds.size() == 1; });
}

}  // namespace failtime

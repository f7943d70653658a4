#include "core/ast/symbolic.h"

#include <algorithm>

namespace failtime {
namespace {

constexpr std::size_t kLargestExpression = 2000;

std::size_t count_nodes(const Expression& expression) {
  std::size_t count = 1;
  for (const Expression& operand : expression.operands) count += count_nodes(operand);
  return count;
}

void substitute_in(Expression& expression, const Bindings& bindings) {
  const auto bound = expression.op == Expression::Op::Name ? bindings.find(expression.name) : bindings.end();
  if (bound != bindings.end()) {
    expression = bound->second;
    return;
  }
  for (Expression& operand : expression.operands) substitute_in(operand, bindings);
}

}  // namespace

Expression combined(Expression::Op op, Expression left, Expression right) {
  Expression whole{.op = op, .where = left.where};
  whole.operands.push_back(std::move(left));
  whole.operands.push_back(std::move(right));
  return whole;
}

Expression substituted(const Expression& expression, const Bindings& bindings) {
  Expression result = expression;
  substitute_in(result, bindings);
  if (count_nodes(result) > kLargestExpression)
    throw NotParametric("an index grows too long", expression.where);
  return result;
}

bool mentions(const Expression& expression, std::string_view name) {
  return (expression.op == Expression::Op::Name && expression.name == name) ||
         std::ranges::any_of(expression.operands,
                             [&](const Expression& operand) { return mentions(operand, name); });
}

std::map<Quantity, Expression> plain_arguments(const LawTerm& law) {
  using enum Quantity;
  using Op = Expression::Op;
  std::map<Quantity, Expression> arguments;
  for (const auto& [quantity, value] : law.arguments) arguments.emplace(quantity, value);
  if (const auto mttf = arguments.extract(Mttf))
    arguments[Rate] =
        combined(Op::Divide, arguments.contains(Phases) ? arguments[Phases] : literal_of(1), mttf.mapped());
  if (const auto mttr = arguments.extract(RepairTime))
    arguments[Repair] = combined(Op::Divide, literal_of(1), mttr.mapped());
  if (const auto working = arguments.extract(Reliability))
    arguments[Probability] = combined(Op::Subtract, literal_of(1), working.mapped());
  if (const auto restored = arguments.extract(Restoration); restored && arguments.contains(Rate))
    arguments[Rate] =
        combined(Op::Multiply, arguments[Rate], combined(Op::Subtract, literal_of(1), restored.mapped()));
  if (law.form == LawTerm::Form::Gamma && arguments.contains(Scale))
    arguments[Rate] = combined(Op::Divide, literal_of(1), arguments.extract(Scale).mapped());
  return arguments;
}

}  // namespace failtime

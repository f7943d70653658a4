#include "core/system/arithmetic.h"

#include <algorithm>
#include <stdexcept>

#include "core/system/unavailability.h"

namespace failtime {
namespace {

BigFloat apply_transcendental(Expression::Op op, const BigFloat& x) {
  using enum Expression::Op;
  if ((op == Asin || op == Acos) && abs(x) > 1)
    throw std::domain_error("this function needs a number from -1 to 1");
  switch (op) {
    case Sin:
      return sin(x);
    case Cos:
      return cos(x);
    case Tan:
      return tan(x);
    case Asin:
      return asin(x);
    case Acos:
      return acos(x);
    case Atan:
      return atan(x);
    case Sinh:
      return sinh(x);
    case Cosh:
      return cosh(x);
    default:
      return tanh(x);
  }
}

Rational apply_unary(Expression::Op op, const Rational& x) {
  using enum Expression::Op;
  switch (op) {
    case Negate:
      return -x;
    case Log2:
      return log2(x);
    case Log10:
      return log(x) / log(Rational(10));
    case Ln:
      return log(x);
    case Exp:
      return exp(x);
    case Sqrt:
      return sqrt(x);
    case Floor:
      return floor(x);
    case Ceil:
      return ceil(x);
    case Abs:
      return std::max(x, -x);
    case Min:
    case Max:
      return x;
    default:
      return Rational::rounded(apply_transcendental(op, static_cast<BigFloat>(x)));
  }
}

Rational truth(bool holds) { return holds ? 1 : 0; }

Rational apply_binary(Expression::Op op, const Rational& a, const Rational& b) {
  using enum Expression::Op;
  switch (op) {
    case Add:
      return a + b;
    case Subtract:
      return a - b;
    case Multiply:
      return a * b;
    case Divide:
      return a / b;
    case Remainder:
      return a % b;
    case Power:
      return pow(a, b);
    case Less:
      return truth(a < b);
    case LessOrEqual:
      return truth(a <= b);
    case Equal:
      return truth(a == b);
    case NotEqual:
      return truth(a != b);
    case GreaterOrEqual:
      return truth(a >= b);
    case Greater:
      return truth(a > b);
    case Min:
      return std::min(a, b);
    case Max:
      return std::max(a, b);
    default:
      throw std::logic_error("not a binary operation");
  }
}

}  // namespace

std::optional<Rational> evaluate_operation(
    const Expression& expression, const std::function<std::optional<Rational>(const Expression&)>& value_of) {
  const Expression::Op op = expression.op;
  std::optional<Rational> result = value_of(expression.operands[0]);
  if (op == Expression::Op::If)
    return result ? value_of(expression.operands[*result != 0 ? 1 : 2]) : std::nullopt;
  if (result && expression.operands.size() == 1) return apply_unary(op, *result);
  std::vector<Rational> arguments;
  if (result && is_repair_model(op)) arguments.push_back(*result);
  for (const Expression& operand : std::span(expression.operands).subspan(1)) {
    const std::optional<Rational> next = value_of(operand);
    if (!result || !next) {
      result.reset();
    } else if (is_repair_model(op)) {
      arguments.push_back(*next);
    } else {
      result = apply_binary(op, *result, *next);
    }
  }
  return result && is_repair_model(op) ? Rational::rounded(apply_repair_model(op, arguments).failed) : result;
}

}  // namespace failtime

#include "parser/terms.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/spelling.h"
#include "core/ast/notation.h"

namespace failtime::parser {
namespace {

using Form = syntax::Node::Form;
using Op = Expression::Op;

Op with_several_arguments(const syntax::Node& call, Op op, Diagnostics& diagnostics) {
  const std::size_t count = call.children.size();
  if (op == Op::If ? count == 3 : count == 4 || (op == Op::PeriodicTest && (count == 5 || count == 11)))
    return op;
  diagnostics.error(call.where, fmt::format("'{}' cannot take {} arguments", call.text, count),
                    op == Op::If ? "give it 3" : (op == Op::Glm ? "give it 4" : "give it 4, 5 or 11"));
  return Op::Broken;
}

Op function_of(const syntax::Node& call, Diagnostics& diagnostics) {
  const auto* function = std::ranges::find(kFunctions, lower_case(call.text), &OpSpelling::text);
  if (function == kFunctions.end()) {
    diagnostics.error(call.where, fmt::format("'{}' is not a function", call.text),
                      "use log2, ln, exp, sqrt, floor, ceil, min, max or another function of the manual");
    return Op::Broken;
  }
  if (function->op >= Op::If) return with_several_arguments(call, function->op, diagnostics);
  const bool takes_many = function->op == Op::Min || function->op == Op::Max;
  if (call.children.size() == 1 || (takes_many && !call.children.empty())) return function->op;
  diagnostics.error(
      call.where, fmt::format("'{}' cannot take {} arguments", call.text, call.children.size()),
      takes_many ? "give it at least one" : "give it one; a decimal fraction has a point, not a comma");
  return Op::Broken;
}

Expression literal(const syntax::Node& node, Diagnostics& diagnostics) {
  try {
    return {.op = Op::Literal, .where = node.where, .value = Rational::parse(node.text).value()};
  } catch (const std::domain_error& problem) {
    diagnostics.error(node.where, problem.what(), "use other units");
    return {};
  }
}

std::optional<std::vector<Subscript>> lower_subscripts(const syntax::Node& name, bool declares,
                                                       Diagnostics& diagnostics) {
  std::vector<Subscript> subscripts;
  for (const syntax::Node& position : name.children) {
    if (declares && position.children.empty()) {
      diagnostics.error(position.where, "'*' cannot declare members", "give the range, as in [1..8]");
      return std::nullopt;
    }
    if (!declares && !position.text.empty()) {
      diagnostics.error(position.where, "an index variable belongs where a family is declared",
                        "declare a family of gates, as in G[i in 1..8] = ..., and use G[*] here");
      return std::nullopt;
    }
    Subscript& subscript = subscripts.emplace_back(Subscript{position.text, {}, position.where});
    for (const syntax::Node& bound : position.children)
      subscript.bounds.push_back(lower_expression(bound, diagnostics));
  }
  return subscripts;
}

/// The k of `atleast(k, ...)` or the p of `pdep=p`. A flat gate reads a number as if it were a name.
Expression lower_argument(const syntax::Node& node, Diagnostics& diagnostics) {
  if (node.form == Form::Named && node.text.empty())
    return lower_expression(node.children.front(), diagnostics);
  const bool numeric = node.form == Form::Name && node.children.empty() && !node.text.empty() &&
                       node.text.find_first_not_of("0123456789.") == std::string::npos &&
                       Rational::parse(node.text);
  return numeric ? literal(node, diagnostics) : lower_expression(node, diagnostics);
}

/// Null if a mistake was reported.
std::shared_ptr<const CauseFactors> lower_factors(const syntax::Node& node, Diagnostics& diagnostics) {
  const auto* word = std::ranges::find(kCauseWords, lower_case(node.text));
  if (node.form != Form::Call || word == kCauseWords.end() || node.children.empty()) {
    diagnostics.error(node.where, "a common-cause group begins with its factors",
                      "write ccf(beta(0.1), A, B), or use mgl(...) or alpha(...)");
    return nullptr;
  }
  CauseFactors factors{static_cast<CauseFactors::Form>(word - kCauseWords.begin()), {}};
  for (const syntax::Node& value : node.children)
    factors.values.push_back(lower_expression(value, diagnostics));
  return std::make_shared<CauseFactors>(std::move(factors));
}

std::optional<Term> lower_connection(const syntax::Node& call, const Vocabulary& vocabulary,
                                     Diagnostics& diagnostics) {
  const std::vector<syntax::Node>& parts = call.children;
  const auto is_list = [](const syntax::Node& node, std::string_view word) {
    return node.form == Form::Call && lower_case(node.text) == word &&
           std::ranges::none_of(node.children,
                                [](const syntax::Node& end) { return end.form == Form::Call; });
  };
  if (parts.size() != 3 || parts[0].form != Form::Name || !parts[0].children.empty() ||
      !is_list(parts[1], "from") || !is_list(parts[2], "to")) {
    diagnostics.error(call.where, "these are not the arguments of 'connects'",
                      "write connects(NETWORK, from(A, ...), to(B, ...)), with * for every vertex");
    return std::nullopt;
  }
  Term term;
  term.name = parts[0].text;
  term.gate = {.kind = Kind::Connects};
  term.where = call.where;
  for (const syntax::Node& ends : std::span(parts).subspan(1)) {
    Term& list = term.inputs.emplace_back();
    list.where = ends.where;
    for (const syntax::Node& end : ends.children) {
      if (end.form == Form::Subscript) {
        list.name = kAllVertices;
        continue;
      }
      std::optional<Term> use = lower_term(end, vocabulary, diagnostics);
      if (!use) return std::nullopt;
      list.inputs.push_back(std::move(*use));
    }
  }
  return term;
}

std::optional<Term> lower_gate(const syntax::Node& call, const Vocabulary& vocabulary,
                               Diagnostics& diagnostics) {
  std::span<const syntax::Node> inputs = call.children;
  if (!inputs.empty() && inputs.front().form == Form::Named && inputs.front().text.empty() &&
      !syntax::takes_flat_value(call.text)) {
    diagnostics.error(call.where, fmt::format("'{}=' is followed by a name", call.text),
                      "a component has only attributes, each NAME=VALUE without a unit, and ends with ';'");
    return std::nullopt;
  }
  const std::optional<GateMeaning> meaning = look_up_gate(call, vocabulary, diagnostics);
  if (meaning && meaning->type.kind == Kind::Connects) return lower_connection(call, vocabulary, diagnostics);
  bool whole = meaning.has_value();
  Term term;
  term.where = call.where;
  if (meaning && meaning->threshold) {
    term.argument = std::make_shared<Expression>(Expression{Op::Literal, call.where, *meaning->threshold});
  } else if (meaning && meaning->takes_argument && !inputs.empty()) {
    term.argument = std::make_shared<Expression>(lower_argument(inputs.front(), diagnostics));
    inputs = inputs.subspan(1);
  } else if (meaning && meaning->type.kind == Kind::CommonCause && !inputs.empty()) {
    term.factors = lower_factors(inputs.front(), diagnostics);
    if (!term.factors) return std::nullopt;
    inputs = inputs.subspan(1);
  }
  if (meaning && inputs.empty()) {
    diagnostics.error(call.where, fmt::format("this '{}' has no inputs", call.text), "list at least one");
    whole = false;
  }
  term.inputs.reserve(inputs.size());
  for (const syntax::Node& input : inputs) {
    if (!meaning && input.form != Form::Call) continue;
    std::optional<Term> lowered = lower_term(input, vocabulary, diagnostics);
    whole = whole && lowered;
    if (lowered) term.inputs.push_back(std::move(*lowered));
  }
  if (!whole) return std::nullopt;
  term.gate = meaning->type;
  return term;
}

}  // namespace

Expression lower_expression(const syntax::Node& node, Diagnostics& diagnostics) {
  if (node.form == Form::Number) return literal(node, diagnostics);
  if (node.form == Form::Name && node.children.empty())
    return {.op = Op::Name, .where = node.where, .name = node.text};
  Expression expression{.where = node.where};
  if (node.form == Form::Call) {
    expression.op = function_of(node, diagnostics);
  } else if (node.form != Form::Operator) {
    diagnostics.error(node.where, "a number is needed here", "use numbers, parameters and indices");
  } else if (node.children.size() == 2) {
    expression.op = std::ranges::find(kOperators, node.text, &OpSpelling::text)->op;
  } else if (node.text == "+") {
    return lower_expression(node.children.front(), diagnostics);
  } else {
    expression.op = Op::Negate;
  }
  if (expression.op == Op::Broken) return expression;
  for (const syntax::Node& operand : node.children)
    expression.operands.push_back(lower_expression(operand, diagnostics));
  return expression;
}

std::optional<Term> lower_term(const syntax::Node& node, const Vocabulary& vocabulary,
                               Diagnostics& diagnostics) {
  if (node.form == Form::Call) return lower_gate(node, vocabulary, diagnostics);
  if (node.form != Form::Name && node.form != Form::Number) {
    diagnostics.error(node.where, "a gate or a component is needed here",
                      node.text == "-" ? "put a name with a hyphen in double quotes"
                                       : "arithmetic belongs in attributes, indices and 'let' statements");
    return std::nullopt;
  }
  std::optional<std::vector<Subscript>> subscripts = lower_subscripts(node, false, diagnostics);
  if (!subscripts) return std::nullopt;
  Term term;
  term.name = node.text;
  term.subscripts = std::move(*subscripts);
  term.where = node.where;
  return term;
}

Term lower_end(const syntax::Node& node, Diagnostics& diagnostics) {
  Term term;
  term.name = node.text;
  term.where = node.where;
  for (const syntax::Node& position : node.children) {
    Subscript& subscript = term.subscripts.emplace_back(Subscript{position.text, {}, position.where});
    for (const syntax::Node& bound : position.children)
      subscript.bounds.push_back(lower_expression(bound, diagnostics));
  }
  return term;
}

std::optional<std::vector<Subscript>> lower_declared(const syntax::Node& subject, Diagnostics& diagnostics) {
  return lower_subscripts(subject, true, diagnostics);
}

bool is_decimal(std::string_view text) {
  try {
    return Rational::parse(text).has_value();
  } catch (const std::domain_error&) {
    return true;
  }
}

}  // namespace failtime::parser

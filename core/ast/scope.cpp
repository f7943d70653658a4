#include "core/ast/scope.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>

#include "base/spelling.h"
#include "core/ast/notation.h"
#include "core/ast/symbolic.h"
#include "core/system/arithmetic.h"

namespace failtime {
namespace {

using Op = Expression::Op;

constexpr int kDeepestEvaluation = 2000;

void collect_names(const Expression& expression, std::vector<const Expression*>& names) {
  const auto same = [&](const Expression* other) { return other->name == expression.name; };
  if (expression.op == Op::Name && std::ranges::none_of(names, same)) names.push_back(&expression);
  for (const Expression& operand : expression.operands) collect_names(operand, names);
}

}  // namespace

Scope::Scope(const Model& model, std::span<const Setting> settings, Diagnostics& diagnostics)
    : model_(model), diagnostics_(diagnostics) {
  for (const Parameter& parameter : model.parameters) {
    const auto [slot, is_new] =
        slots_.try_emplace(parameter.name, Slot{&parameter, parameter.value ? &*parameter.value : nullptr});
    if (is_new) continue;
    diagnostics.error(parameter.where, fmt::format("the parameter '{}' is declared twice", parameter.name),
                      "the first is at " + diagnostics.mention(slot->second.parameter->where));
  }
  for (const Setting& setting : settings) apply(setting);
  for (const Parameter& parameter : model.parameters) (void)resolve(slots_.at(parameter.name));
}

void Scope::apply(const Setting& setting) {
  const auto slot = slots_.find(setting.name);
  if (slot == slots_.end()) {
    if (model_.incomplete) return;
    std::vector<std::string> names;
    for (const Parameter& parameter : model_.parameters) {
      if (parameter.settable) names.push_back(parameter.name);
    }
    diagnostics_.error(
        {}, fmt::format("{} has no parameter '{}'", model_.sources->name(0), setting.name),
        did_you_mean(setting.name, known_names(),
                     names.empty() ? "declare it with 'param'" : "it has " + in_words(names, 20)));
  } else if (!slot->second.parameter->settable) {
    diagnostics_.error(slot->second.parameter->where,
                       fmt::format("'{}' is derived and cannot be set", setting.name),
                       "set what it is derived from, or declare it with 'param' instead of 'let'");
  } else {
    slot->second.expression = &setting.value;
  }
}

std::optional<Rational> Scope::resolve(Slot& slot) {
  if (slot.progress == Slot::Progress::Done) return slot.value;
  const Parameter& parameter = *slot.parameter;
  if (slot.progress == Slot::Progress::Running) {
    diagnostics_.error(parameter.where, fmt::format("'{}' is defined in terms of itself", parameter.name),
                       "give one parameter of the circle a value of its own");
    return std::nullopt;
  }
  slot.progress = Slot::Progress::Running;
  if (slot.expression) {
    slot.value = value(*slot.expression);
  } else {
    diagnostics_.error(parameter.where, fmt::format("the parameter '{}' has no value", parameter.name),
                       fmt::format("give it one with --set {}=VALUE, or write 'param {} = VALUE;'",
                                   parameter.name, spelled(parameter.name)));
  }
  slot.progress = Slot::Progress::Done;
  return slot.value;
}

std::optional<Rational> Scope::look_up(const Expression& name) {
  if (const auto index = std::ranges::find(indices_, name.name, &Index::name); index != indices_.end()) {
    return index->value;
  }
  if (const auto slot = slots_.find(name.name); slot != slots_.end()) return resolve(slot->second);
  report_unknown(name);
  return std::nullopt;
}

std::vector<std::string_view> Scope::known_names() const {
  std::vector<std::string_view> names;
  names.reserve(indices_.size() + model_.parameters.size());
  for (const Index& index : indices_) names.push_back(index.name);
  for (const Parameter& parameter : model_.parameters) names.emplace_back(parameter.name);
  return names;
}

void Scope::report_unknown(const Expression& name) {
  if (model_.incomplete || diagnostics_.would_drop_error(name.where)) return;
  diagnostics_.error(name.where, fmt::format("'{}' is not a parameter or an index", name.name),
                     did_you_mean(name.name, known_names(),
                                  fmt::format("declare it: param {} = VALUE;", spelled(name.name))));
}

std::optional<Rational> Scope::value(const Expression& expression) {
  if (expression.op == Op::Literal) return expression.value;
  if (expression.op == Op::Broken) return std::nullopt;
  if (depth_ > kDeepestEvaluation) {
    diagnostics_.error(expression.where, "too many parameters wait for one another here",
                       "declare each parameter before those that use it");
    return std::nullopt;
  }
  ++depth_;
  std::optional<Rational> result;
  try {
    result =
        expression.op == Op::Name
            ? look_up(expression)
            : evaluate_operation(expression, [this](const Expression& operand) { return value(operand); });
  } catch (const std::domain_error& problem) {
    diagnostics_.error(expression.where, problem.what() + bindings(expression),
                       "change the expression, or rule out these values with 'require'");
    result.reset();
  }
  --depth_;
  return result;
}

std::optional<std::int64_t> Scope::whole(const Expression& expression, std::string_view role) {
  const std::optional<Rational> number = value(expression);
  if (!number) return std::nullopt;
  if (const auto integer = number->integer()) return integer;
  const bool too_large = floor(*number) == *number;
  diagnostics_.error(expression.where,
                     fmt::format("{} is {}, which is {}{}", role, number->text(),
                                 too_large ? "too large" : "not a whole number", bindings(expression)),
                     too_large ? "use a smaller number" : "round it with floor or ceil, if that is meant");
  return std::nullopt;
}

std::optional<Expression> Scope::in_time(const Expression& expression) {
  if (!mentions(expression, kTimeName)) {
    const std::optional<Rational> number = value(expression);
    return number ? std::optional(literal_of(*number)) : std::nullopt;
  }
  if (expression.op == Op::Name && (is_parameter(kTimeName) || uses_index(expression))) {
    diagnostics_.error(expression.where,
                       fmt::format("'time' is the time itself here, and also {}",
                                   is_parameter(kTimeName) ? "a parameter" : "an index"),
                       "give that another name");
    return std::nullopt;
  }
  Expression result{.op = expression.op, .name = expression.name};
  for (const Expression& operand : expression.operands) {
    std::optional<Expression> own = in_time(operand);
    if (!own) return std::nullopt;
    result.operands.push_back(std::move(*own));
  }
  return result;
}

void Scope::check_names(const Expression& expression) {
  if (expression.op == Op::Name && expression.name != kTimeName) (void)look_up(expression);
  for (const Expression& operand : expression.operands) check_names(operand);
}

bool Scope::uses_index(const Expression& expression) const {
  if (expression.op == Op::Name)
    return std::ranges::find(indices_, expression.name, &Index::name) != indices_.end();
  return std::ranges::any_of(expression.operands,
                             [this](const Expression& operand) { return uses_index(operand); });
}

std::string Scope::bindings(const Expression& expression) {
  std::vector<const Expression*> names;
  collect_names(expression, names);
  std::vector<std::string> pairs;
  for (const Expression* name : names) {
    if (const auto number = look_up(*name))
      pairs.push_back(fmt::format("{} = {}", name->name, number->text()));
  }
  return pairs.empty() ? "" : fmt::format(" (with {})", fmt::join(pairs, ", "));
}

}  // namespace failtime

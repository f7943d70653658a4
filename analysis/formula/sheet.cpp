#include "analysis/formula/sheet.h"

#include <fmt/format.h>

#include "analysis/formula/terms.h"

namespace failtime::eval {

Sheet::Sheet(const FormulaRequest& request)
    : request_(request), time_(symbol_of(variable("t"))), start_(symbol_of(variable("s"))) {
  for (const Definition& definition : request.model.definitions) taken_.insert(definition.name);
}

std::string Sheet::variable(std::string name) const {
  while (std::ranges::count(request_.model.parameters, name, &Parameter::name) > 0) name += '_';
  return name;
}

LoopNames Sheet::loop_names() const {
  return [this](std::size_t depth) {
    return variable(depth < 4 ? std::string(1, static_cast<char>('i' + depth)) : fmt::format("i{}", depth));
  };
}

std::string Sheet::dormant_name(const std::string& name) const {
  std::string longer = name + "_dormant";
  while (taken_.contains(longer)) longer += '_';
  return longer;
}

std::string Sheet::fresh_name() {
  std::string name = "W";
  while (!taken_.insert(name).second) name = fmt::format("W{}", ++abbreviations_ + 1);
  return name;
}

Formula Sheet::symbol(const std::string& name, std::vector<Expression> indices, Expression time,
                      bool failed) const {
  Formula chance = chance_of(name, std::move(indices), std::move(time), of_failure());
  return failed == of_failure() ? chance : complement(std::move(chance));
}

Formula Sheet::at(const Formula& chance, Expression time, bool failed) const {
  return symbol(chance.name, {chance.numbers.begin(), chance.numbers.end() - 1}, std::move(time), failed);
}

Formula Sheet::integral(Formula body, const Formula& law) const {
  return {.form = Formula::Form::Integral,
          .name = start_.name,
          .numbers = {time_},
          .parts = {std::move(body),
                    chance_of(law.name, {law.numbers.begin(), law.numbers.end() - 1}, start_, true)}};
}

Formula Sheet::abbreviate(const std::vector<Loop>& loops, Formula formula) {
  if (formula.form == Formula::Form::Probability && formula.numbers.back().name == time_.name) return formula;
  define(fresh_name(), variables_of(loops), loops, std::move(formula));
  return result_.gates.back().left;
}

void Sheet::define(const std::string& name, std::vector<Expression> indices, std::vector<Loop> domain,
                   Formula right) {
  result_.gates.push_back(
      {chance_of(name, std::move(indices), time_, of_failure()), std::move(right), std::move(domain)});
}

void Sheet::define_ahead(const std::string& name, std::vector<Expression> indices, std::vector<Loop> domain,
                         const std::function<Formula()>& derive) {
  const std::size_t place = result_.gates.size();
  define(name, std::move(indices), std::move(domain), {});
  Formula right = derive();
  result_.gates[place].right = std::move(right);
}

void Sheet::define_law(const std::string& name, std::vector<Expression> indices, std::vector<Loop> domain,
                       Formula right) {
  result_.laws.push_back(
      {chance_of(name, std::move(indices), time_, of_failure()), std::move(right), std::move(domain)});
}

ClosedForm Sheet::finish() && {
  for (const Parameter& parameter : request_.model.parameters)
    result_.parameters.emplace_back(parameter.name, parameter.value);
  return std::move(result_);
}

std::vector<Expression> variables_of(const std::vector<Loop>& loops) {
  std::vector<Expression> variables;
  variables.reserve(loops.size());
  for (const Loop& loop : loops) variables.push_back(symbol_of(loop.variable));
  return variables;
}

}  // namespace failtime::eval

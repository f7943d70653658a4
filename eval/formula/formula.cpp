#include "eval/formula/formula.h"

#include <fmt/core.h>

#include <bit>
#include <deque>
#include <set>

#include "core/notation.h"
#include "core/polynomial.h"
#include "eval/formula/independence.h"
#include "eval/formula/terms.h"

namespace failtime::eval {
namespace {

using Shape = Formula::Form;
using Arithmetic = Expression::Op;

constexpr std::size_t kMostInlinedGates = 16, kDeepestSpare = 100, kMostSpelledVote = 4;

/// When a term is looked at.
struct Moment {
  Expression time;
  std::optional<Standby>
      waited{};  ///< Under which keyword it has been a spare until the variable of the integral.
};

/// Where a term stands: its definition's variables, and the loops around it.
struct Site {
  Bindings bindings{};
  std::vector<Loop> loops{};
  std::size_t depth = 0;
};

Expression shifted(const Expression& value, std::int64_t by) {
  return (Polynomial(value) + Number(by)).expression();
}

class Deriver {
 public:
  explicit Deriver(const FormulaRequest& request) : request_(request), families_(request.model) {
    std::size_t gates = 0;
    for (const Definition& definition : request.model.definitions) {
      taken_.insert(definition.name);
      if (const auto* term = std::get_if<Term>(&definition.body); term && term->factors)
        throw NotGeneric("a common-cause group ties its members together", definition.where);
      if (const auto* term = std::get_if<Term>(&definition.body);
          term && term->gate && !has_output(term->gate->kind) && !definition.subscripts.empty())
        throw NotGeneric(fmt::format("'{}' is a {}", definition.name, noun(term->gate->kind)),
                         definition.where);
      gates += std::holds_alternative<Term>(definition.body) ? 1U : 0U;
    }
    inlines_ = gates <= kMostInlinedGates;
    time_ = symbol_of(variable("t"));
    start_ = symbol_of(variable("s"));
  }

  ClosedForm run() && {
    result_.gates.emplace_back();
    Equation whole = equation("", {}, {}, one_of(request_.top, {}, {time_}, request_.of_failure));
    result_.gates.front() = std::move(whole);
    for (; !wanted_.empty(); wanted_.pop_front()) {
      for (const Definition* piece : families_.pieces(wanted_.front())) define(*piece);
    }
    for (const Parameter& parameter : request_.model.parameters)
      result_.parameters.emplace_back(parameter.name, parameter.value);
    return std::move(result_);
  }

 private:
  /// One element of a gate's inputs, as a function of the moment and of which probability is wanted.
  struct Element {
    std::function<Formula(const Moment&, bool failed)> chance;
    std::vector<Loop> loops;
  };

  [[nodiscard]] std::string variable(std::string name) const {
    while (std::ranges::count(request_.model.parameters, name, &Parameter::name) > 0) name += '_';
    return name;
  }

  [[nodiscard]] std::string loop_name(std::size_t depth) const {
    return variable(depth < 4 ? std::string(1, static_cast<char>('i' + depth)) : fmt::format("i{}", depth));
  }

  [[nodiscard]] LoopNames loop_names() const {
    return [this](std::size_t depth) { return loop_name(depth); };
  }

  /// Only one of R and F is used throughout.
  [[nodiscard]] Formula symbol(const std::string& name, std::vector<Expression> indices, Expression time,
                               bool failed) const {
    Formula chance = chance_of(name, std::move(indices), std::move(time), request_.of_failure);
    return failed == request_.of_failure ? chance : complement(std::move(chance));
  }

  [[nodiscard]] Equation equation(const std::string& name, std::vector<Expression> indices,
                                  std::vector<Loop> domain, Formula right) const {
    return {chance_of(name, std::move(indices), time_, request_.of_failure), std::move(right),
            std::move(domain)};
  }

  void define(const Definition& piece) {
    const Members members = declared_by(piece, 0, loop_names());
    const Site site = {bind_indices(piece, members.indices), members.loops};
    if (const auto* term = std::get_if<Term>(&piece.body)) {
      const std::size_t place = result_.gates.size();
      result_.gates.emplace_back();
      Formula right =
          is_integrated(*term) ? of_dynamic(*term, site) : one_of(*term, site, {time_}, request_.of_failure);
      result_.gates[place] = equation(piece.name, members.indices, members.loops, std::move(right));
      return;
    }
    const auto& component = std::get<ComponentTerm>(piece.body);
    const auto add = [&](const std::string& name, const LawTerm& law) {
      Formula working = survival(law, site.bindings, time_);
      result_.laws.push_back(equation(name, members.indices, members.loops,
                                      request_.of_failure ? complement(std::move(working)) : working));
    };
    add(piece.name, component.life);
    if (component.dormant) add(dormant_name(piece.name), *component.dormant);
  }

  [[nodiscard]] std::string dormant_name(const std::string& name) const {
    std::string longer = name + "_dormant";
    while (taken_.contains(longer)) longer += '_';
    return longer;
  }

  [[nodiscard]] bool is_integrated(const Term& term) const {
    return term.gate && is_dynamic(term.gate->kind) &&
           (term.gate->kind != Kind::Spare || !request_.without_spares);
  }

  /// The age of a spare is its dormancy times the wait, plus the time since.
  Formula of_component(const std::string& name, const std::vector<Expression>& indices, const Moment& moment,
                       bool failed) {
    if (!moment.waited) return symbol(name, indices, moment.time, failed);
    std::map<std::string, std::optional<Expression>> paces;
    for (const Definition* piece : families_.pieces(name)) {
      const auto& component = std::get<ComponentTerm>(piece->body);
      const std::map<Quantity, Expression> arguments = plain_arguments(component.life);
      const auto written = arguments.find(Quantity::Dormancy);
      const Expression pace = written == arguments.end()
                                  ? literal_of(moment.waited == Standby::Cold ? 0 : 1)
                                  : substituted(written->second, bind_indices(*piece, indices));
      paces[component.dormant ? "" : to_text(pace)] = component.dormant ? std::nullopt : std::optional(pace);
      if (paces.size() > 1)
        throw NotGeneric(fmt::format("the pieces of '{}' differ in their dormancy", name), piece->where);
    }
    const auto& [text, pace] = *paces.begin();
    const Expression since = combined(Arithmetic::Subtract, moment.time, start_);
    if (!pace) {
      Formula working = joined(Shape::Product, {symbol(dormant_name(name), indices, start_, false),
                                                symbol(name, indices, since, false)});
      return failed ? complement(std::move(working)) : working;
    }
    const Expression age = combined(Arithmetic::Add, since, combined(Arithmetic::Multiply, *pace, start_));
    return symbol(name, indices, text == "1" ? moment.time : (text == "0" ? since : age), failed);
  }

  Formula of_member(const std::string& name, const std::vector<Expression>& indices, Site site,
                    const Moment& moment, bool failed) {
    const std::span<const Definition* const> pieces = families_.pieces(name);
    const Term* term = families_.is_component(name) ? nullptr : &std::get<Term>(pieces.front()->body);
    const bool can_inline = term && pieces.size() == 1 && site.depth < kDeepestSpare && !is_integrated(*term);
    if (can_inline &&
        (moment.waited || (inlines_ && site.depth < kMostInlinedGates && !lists(*term, name)))) {
      site.bindings = bind_indices(*pieces.front(), indices);
      ++site.depth;
      return one_of(*term, site, moment, failed);
    }
    if (term && moment.waited)
      throw NotGeneric(
          fmt::format("the spare '{}' is a dynamic gate, is declared in pieces, or nests too deep", name),
          pieces.front()->where);
    if (seen_.insert(name).second) wanted_.emplace_back(pieces.front()->name);
    return term ? symbol(name, indices, moment.time, failed) : of_component(name, indices, moment, failed);
  }

  static bool lists(const Term& term, const std::string& name) {
    return term.name == name ||
           std::ranges::any_of(term.inputs, [&](const Term& input) { return lists(input, name); });
  }

  std::vector<Element> elements_of(std::span<const Term> inputs, const Site& site) {
    std::vector<Element> elements;
    for (const Term& input : inputs) {
      if (input.gate) {
        auto known = std::make_shared<std::optional<Formula>>();
        elements.push_back({[=, this, &input](const Moment& moment, bool failed) {
                              if (!is_integrated(input)) return of_gate(input, site, moment, failed);
                              if (moment.waited)
                                throw NotGeneric("this is a dynamic gate inside a spare", input.where);
                              if (!*known) *known = abbreviate(site.loops, of_dynamic(input, site));
                              return at(**known, moment.time, failed);
                            },
                            {}});
        continue;
      }
      for (const Members& members :
           families_.members(input, site.bindings, site.loops.size(), loop_names())) {
        Site inner = site;
        inner.loops.insert(inner.loops.end(), members.loops.begin(), members.loops.end());
        elements.push_back({[=, this, &input](const Moment& moment, bool failed) {
                              return of_member(input.name, members.indices, inner, moment, failed);
                            },
                            members.loops});
      }
    }
    return elements;
  }

  /// The product over some elements and all their members.
  template <class Factor>
  static Formula product(std::span<const Element> elements, Factor factor) {
    std::vector<Formula> factors;
    for (const Element& element : elements) {
      factors.push_back(factor(element));
      for (const Loop& loop : element.loops | std::views::reverse)
        factors.back() = over(Shape::ProductOver, loop, std::move(factors.back()));
    }
    return joined(Shape::Product, std::move(factors));
  }

  static Formula all_alike(std::span<const Element> elements, const Moment& moment, bool failed) {
    return product(elements, [&](const Element& element) { return element.chance(moment, failed); });
  }

  Formula one_of(const Term& term, const Site& site, const Moment& moment, bool failed) {
    return all_alike(elements_of({&term, 1}, site), moment, failed);
  }

  Formula of_gate(const Term& gate, const Site& site, const Moment& moment, bool failed) {
    const Kind kind = gate.gate->kind;
    if (is_negating(kind)) return complement_of(gate, site, moment, failed);
    if (kind == Kind::Vote) return of_vote(gate, site, moment, failed);
    if (kind == Kind::Spare && !is_single(gate.inputs.front()))
      throw NotGeneric("the primary of this gate is part of a range", gate.where);
    if (kind == Kind::Spare) return one_of(gate.inputs.front(), site, moment, failed);
    Formula all = all_alike(elements_of(gate.inputs, site), moment, kind == Kind::And);
    return failed == (kind == Kind::And) ? all : complement(std::move(all));
  }

  /// An `xor` of several inputs lists each twice, so only one of a single input comes here.
  Formula complement_of(const Term& gate, const Site& site, const Moment& moment, bool failed) {
    if (!is_single(gate.inputs.front())) throw NotGeneric("this gate negates a range", gate.where);
    return one_of(gate.inputs.front(), site, moment, failed != (gate.gate->kind == Kind::Not));
  }

  Formula of_vote(const Term& gate, const Site& site, const Moment& moment, bool failed) {
    const Expression needed = substituted(families_.failure_threshold(gate), site.bindings);
    const std::vector<Element> elements = elements_of(gate.inputs, site);
    const bool is_listed = std::ranges::all_of(gate.inputs, [&](const Term& input) {
      return is_single(input) && !input.gate && families_.is_component(input.name);
    });
    if (is_listed && elements.size() <= kMostSpelledVote && needed.op == Arithmetic::Literal) {
      std::vector<Formula> cases;
      for (unsigned pattern = 0; pattern >> elements.size() == 0; ++pattern) {
        if ((std::popcount(pattern) >= needed.value) != failed) continue;
        cases.push_back(product(elements, [&](const Element& each) {
          return each.chance(moment, (pattern >> (&each - elements.data())) % 2 == 1);
        }));
      }
      return joined(Shape::Sum, std::move(cases));
    }
    const Loop count = {variable("m"), literal_of(0), shifted(needed, -1)};
    Formula exactly = are_alike(gate) ? binomial(gate, site, moment, symbol_of(count.variable))
                                      : generating(elements, moment, count);
    Formula working = over(Shape::SumOver, count, std::move(exactly));
    return failed ? complement(std::move(working)) : working;
  }

  [[nodiscard]] bool are_alike(const Term& gate) const {
    const Term& input = gate.inputs.front();
    if (gate.inputs.size() > 1 || input.gate || !families_.is_component(input.name) ||
        families_.pieces(input.name).size() > 1)
      return false;
    return std::ranges::all_of(families_.pieces(input.name).front()->subscripts, &std::string::empty,
                               &Subscript::variable);
  }

  /// The first member stands for all.
  Formula binomial(const Term& gate, const Site& site, const Moment& moment, const Expression& failures) {
    Members members =
        families_.members(gate.inputs.front(), site.bindings, site.loops.size(), loop_names()).front();
    Bindings first;
    for (const Loop& loop : members.loops) first[loop.variable] = substituted(loop.low, first);
    for (Expression& index : members.indices) index = substituted(index, first);
    const Expression count = substituted(families_.input_count(gate), site.bindings);
    const auto power = [&](bool failed, Expression exponent) {
      return Formula{.form = Shape::Power,
                     .numbers = {std::move(exponent)},
                     .parts = {of_member(gate.inputs.front().name, members.indices, site, moment, failed)}};
    };
    return joined(Shape::Product, {{.form = Shape::Function, .name = "choose", .numbers = {count, failures}},
                                   power(true, failures),
                                   power(false, combined(Arithmetic::Subtract, count, failures))});
  }

  /// The chance of so many failures is a coefficient of the product of all R + zF.
  [[nodiscard]] Formula generating(std::span<const Element> elements, const Moment& moment,
                                   const Loop& count) const {
    const std::string marker = variable("z");
    Formula polynomial = product(elements, [&](const Element& each) {
      return joined(Shape::Sum,
                    {each.chance(moment, false),
                     joined(Shape::Product, {value_of(symbol_of(marker)), each.chance(moment, true)})});
    });
    return {.form = Shape::Coefficient,
            .name = marker,
            .numbers = {symbol_of(count.variable)},
            .parts = {std::move(polynomial)}};
  }

  /// A symbol at another time.
  [[nodiscard]] Formula at(const Formula& chance, Expression time, bool failed) const {
    return symbol(chance.name, {chance.numbers.begin(), chance.numbers.end() - 1}, std::move(time), failed);
  }

  std::string fresh_name() {
    std::string name = "W";
    while (!taken_.insert(name).second) name = fmt::format("W{}", ++abbreviations_ + 1);
    return name;
  }

  static std::vector<Expression> variables_of(const std::vector<Loop>& loops) {
    std::vector<Expression> variables;
    variables.reserve(loops.size());
    for (const Loop& loop : loops) variables.push_back(symbol_of(loop.variable));
    return variables;
  }

  /// A symbol for a function of the time, unless it is one.
  Formula abbreviate(const std::vector<Loop>& loops, Formula formula) {
    if (formula.form == Shape::Chance && formula.numbers.back().name == time_.name) return formula;
    return result_.gates.emplace_back(equation(fresh_name(), variables_of(loops), loops, std::move(formula)))
        .left;
  }

  [[nodiscard]] Formula integral(Formula body, const Formula& law) const {
    return {.form = Shape::Integral,
            .name = start_.name,
            .numbers = {time_},
            .parts = {std::move(body),
                      chance_of(law.name, {law.numbers.begin(), law.numbers.end() - 1}, start_, true)}};
  }

  /// A spare gate or a pand after one more input, given a symbol for what it is without it.
  Formula next_stage(const Term& gate, const Formula& before, const Element& input,
                     const std::vector<Loop>& loops) {
    const bool failed = request_.of_failure;
    if (gate.gate->kind == Kind::Pand) {
      Formula failure = integral(at(before, start_, true), abbreviate(loops, input.chance({time_}, failed)));
      return failed ? failure : complement(std::move(failure));
    }
    Formula taken_over = integral(input.chance({time_, gate.gate->standby}, failed), before);
    return failed ? taken_over : joined(Shape::Sum, {before, std::move(taken_over)});
  }

  /// Over a range of inputs, each stage is defined by the one before. `stage` is empty at the first input.
  Formula stages_over(const Term& gate, std::optional<Formula> stage, const Element& input,
                      const Site& site) {
    if (input.loops.size() > 1 || (!stage && gate.inputs.size() > 1))
      throw NotGeneric("this gate takes its inputs in order from a range that is not simple", gate.where);
    const std::string name = fresh_name();
    Loop loop = input.loops.front();
    const auto numbered = [&](Expression number) {
      std::vector<Expression> indices = variables_of(site.loops);
      indices.push_back(std::move(number));
      return indices;
    };
    std::vector<Loop> domain = site.loops;
    if (stage) {
      result_.gates.push_back(equation(name, numbered(shifted(loop.low, -1)), domain, std::move(*stage)));
    } else {
      domain.push_back({loop.variable, loop.low, loop.low});
      result_.gates.push_back(
          equation(name, variables_of(domain), domain, input.chance({time_}, request_.of_failure)));
      domain.pop_back();
      loop.low = shifted(loop.low, 1);
    }
    domain.push_back(loop);
    const Formula before =
        symbol(name, numbered(shifted(symbol_of(loop.variable), -1)), time_, request_.of_failure);
    Formula next = next_stage(gate, before, input, domain);
    result_.gates.push_back(equation(name, variables_of(domain), domain, std::move(next)));
    const Expression last =
        stage ? Polynomial(combined(Arithmetic::Max, loop.high, shifted(loop.low, -1))).expression()
              : loop.high;
    return symbol(name, numbered(last), time_, request_.of_failure);
  }

  /// In the measure that was asked for, at the plain time.
  Formula of_dynamic(const Term& gate, const Site& site) {
    const std::vector<Element> inputs = elements_of(gate.inputs, site);
    if (inputs.size() != gate.inputs.size())
      throw NotGeneric("this gate takes its inputs in order from a family in pieces", gate.where);
    if (gate.gate->kind == Kind::Por && inputs.size() > 1 && inputs.front().loops.empty()) {
      Formula failure = integral(all_alike(std::span(inputs).subspan(1), {start_}, false),
                                 abbreviate(site.loops, inputs.front().chance({time_}, request_.of_failure)));
      return request_.of_failure ? failure : complement(std::move(failure));
    }
    if (gate.gate->kind == Kind::Por && !inputs.front().loops.empty())
      throw NotGeneric("the first input of this gate is part of a range", gate.where);
    std::optional<Formula> stage;
    for (const Element& input : inputs) {
      if (!input.loops.empty()) {
        stage = stages_over(gate, std::move(stage), input, site);
      } else {
        stage = stage ? next_stage(gate, abbreviate(site.loops, std::move(*stage)), input, site.loops)
                      : input.chance({time_}, request_.of_failure);
      }
    }
    return std::move(*stage);
  }

  const FormulaRequest& request_;
  Families families_;
  bool inlines_;
  Expression time_, start_;
  std::set<std::string> taken_, seen_;
  std::deque<std::string_view> wanted_;
  std::size_t abbreviations_ = 0;
  ClosedForm result_;
};

}  // namespace

ClosedForm find_closed_form(const FormulaRequest& request, const System& system) {
  if (const std::optional<Span> where = find_concrete_only(request.model, request.top)) {
    throw limit_reached(
        "there is no formula for every size of a model with networks, Markov blocks, levels or inspections",
        "--polynomial gives the reliability of equal components at one size",
        request.model.sources->locate(*where));
  }
  require_independence(system);
  try {
    return Deriver(request).run();
  } catch (const NotGeneric& obstacle) {
    throw limit_reached(fmt::format("there is no formula for every size: {}", obstacle.what()),
                        "'convert --to galileo' expands the model, which then has one",
                        request.model.sources->locate(obstacle.where()));
  }
}

}  // namespace failtime::eval

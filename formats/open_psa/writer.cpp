#include "formats/open_psa/writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <numbers>
#include <pugixml.hpp>
#include <set>
#include <sstream>

#include "base/utf8.h"
#include "formats/open_psa/expressions.h"

namespace failtime::formats {
namespace {

constexpr int kXmlDigits = 17;

void add_value(pugi::xml_node parent, const Rational& value) {
  // Just below 1, the digits that count are those of the rest.
  const double nines =
      value > 0 && value < 1
          ? -static_cast<double>(static_cast<ExtendedDouble>(1 - value).long_log()) / std::numbers::ln10
          : 0;
  parent.append_child("float").append_attribute("value") =
      value.text(kXmlDigits + static_cast<int>(std::min(nines, 100.0))).c_str();
}

void add_expression(pugi::xml_node parent, const Expression& expression) {
  if (expression.op == Expression::Op::Literal) {
    add_value(parent, expression.value);
  } else if (expression.op == Expression::Op::Name) {
    parent.append_child("system-mission-time");
  } else if (expression.op == Expression::Op::Remainder) {  // The format's <mod> is for whole numbers.
    // SCRAM checks the range of each part by itself, and must be told the sign of the difference.
    const Expression& divisor = expression.operands.back();
    if (divisor.op == Expression::Op::Literal && divisor.value > 0)
      add_value(parent = parent.append_child("max"), 0);
    pugi::xml_node difference = parent.append_child("sub");
    add_expression(difference, expression.operands.front());
    pugi::xml_node product = difference.append_child("mul");
    add_expression(product, expression.operands.back());
    const pugi::xml_node quotient = product.append_child("floor").append_child("div");
    for (const Expression& operand : expression.operands) add_expression(quotient, operand);
  } else if (expression.op == Expression::Op::Log2) {
    pugi::xml_node quotient = parent.append_child("div");
    add_expression(quotient.append_child("log"), expression.operands.front());
    add_value(quotient.append_child("log"), 2);
  } else {
    const pugi::xml_node own = parent.append_child(std::string(psa::element_of(expression.op)).c_str());
    for (const Expression& operand : expression.operands) add_expression(own, operand);
  }
}

std::size_t count_times(const Expression& expression) {
  std::size_t count = expression.op == Expression::Op::Name ? 1 : 0;
  for (const Expression& operand : expression.operands) count += count_times(operand);
  return count;
}

/// SCRAM wants the period of a test above 0, and likewise its duration and the rate of failure.
bool has_test_with_zero(const Expression& expression) {
  const auto is_zero = [&](std::size_t i) {
    return expression.operands[i].op == Expression::Op::Literal && expression.operands[i].value == 0;
  };
  if (expression.op == Expression::Op::PeriodicTest &&
      (is_zero(0) || (expression.operands.size() == 11 && is_zero(6))))
    return true;
  if (expression.op == Expression::Op::Glm && is_zero(1)) return true;
  return std::ranges::any_of(expression.operands, has_test_with_zero);
}

/// What the schema takes for a name: a letter first, and hyphens only singly between other characters.
std::string identifier_for(std::string_view name) {
  // The letters beyond ASCII that every edition of XML allows. UTF-8 sorts like the characters.
  constexpr std::array kLetters =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"A", "Z"},
                                                                    {"a", "z"},
                                                                    {"0", "9"},
                                                                    {"\u00C0", "\u00D6"},
                                                                    {"\u00D8", "\u00F6"},
                                                                    {"\u00F8", "\u0131"},
                                                                    {"\u0141", "\u0148"},
                                                                    {"\u014A", "\u017E"},
                                                                    {"\u03A3", "\u03CE"},
                                                                    {"\u0391", "\u03A1"},
                                                                    {"\u0410", "\u044F"},
                                                                    {"\u3041", "\u3094"},
                                                                    {"\u30A1", "\u30FA"},
                                                                    {"\u4E00", "\u9FA5"}});
  if (name.ends_with(']')) name.remove_suffix(1);
  std::string identifier = name.find_first_of("0123456789") == 0 ? "_" : "";
  while (!name.empty()) {
    const std::string_view letter(
        name.begin(), std::ranges::find_if_not(name.begin() + 1, name.end(), continues_character));
    name.remove_prefix(letter.size());
    const bool is_hyphen =
        letter == "-" && !identifier.empty() && !identifier.ends_with('-') && !name.empty();
    const auto holds = [&](const auto& range) { return range.first <= letter && letter <= range.second; };
    identifier += is_hyphen || std::ranges::any_of(kLetters, holds) ? letter : "_";
  }
  return identifier.empty() ? "_" : identifier;
}

class OpenPsaWriter {
 public:
  OpenPsaWriter(const System& system, Diagnostics& diagnostics)
      : system_(system),
        diagnostics_(diagnostics),
        names_(system.size()),
        meanings_(system.size()),
        is_referred_(system.size()) {
    for (const NodeId id : system.ids()) {
      const std::span<const NodeId> inputs = system.inputs(id);
      const bool is_alias = is_static_gate(system.kind(id)) && system.threshold(id) <= inputs.size() &&
                            std::ranges::all_of(inputs, [&](NodeId input) {
                              return meanings_[input] == meanings_[inputs.front()];
                            });
      meanings_[id] = is_alias ? meanings_[inputs.front()] : id;
    }
    pugi::xml_node root = document_.append_child("opsa-mef");
    tree_ = root.append_child("define-fault-tree");
    data_ = root.append_child("model-data");
  }

  std::string run() && {
    choose_names();
    tree_.append_attribute("name") = names_[system_.top()].c_str();
    if (system_.kind(system_.top()) == Kind::Component)
      refer(define(tree_, "define-gate", fresh_name("Top")), system_.top());
    // A gate that its parents turn out not to need would be read as a second top.
    const Parents parents(system_);
    for (const NodeId id : system_.ids() | std::views::reverse) {
      const bool is_needed =
          is_referred_[id] || id == system_.top() || parents[id].empty() || is_dynamic(system_.kind(id));
      if (system_.kind(id) != Kind::Component && is_needed) add_gate(id);
    }
    for (const NodeId id : system_.ids()) {
      if (system_.kind(id) == Kind::Component) add_event(id);
    }
    diagnostics_.throw_if_errors();
    std::ostringstream text;
    document_.save(text, "  ");
    return std::move(text).str();
  }

 private:
  struct Input {
    NodeId id;
    std::size_t weight;
  };

  std::string fresh_name(const std::string& stem) {
    std::string name = stem;
    while (!taken_.insert(name).second) name = fmt::format("{}_{}", stem, ++counts_[stem]);
    return name;
  }

  void choose_names() {
    for (const NodeId id : system_.ids()) {
      if (identifier_for(system_.name(id)) == system_.name(id))
        names_[id] = fresh_name(std::string(system_.name(id)));
    }
    for (const NodeId id : system_.ids()) {
      if (!names_[id].empty()) continue;
      const std::string_view nameless = system_.kind(id) == Kind::Component ? "Relay" : "Gate";
      names_[id] = fresh_name(identifier_for(system_.name(id).empty() ? nameless : system_.name(id)));
    }
  }

  static pugi::xml_node define(pugi::xml_node parent, const char* kind, const std::string& name) {
    pugi::xml_node definition = parent.append_child(kind);
    definition.append_attribute("name") = name.c_str();
    return definition;
  }

  /// A name that had to change stays as the label, if there is no other.
  pugi::xml_node define(pugi::xml_node parent, const char* kind, NodeId id) {
    pugi::xml_node definition = define(parent, kind, names_[id]);
    const std::string_view name = system_.name(id);
    const std::string label =
        printable_line(system_.label(name).empty() && name != names_[id] ? name : system_.label(name));
    if (label.find_first_not_of(' ') != std::string::npos)
      definition.append_child("label").text() = label.c_str();
    return definition;
  }

  void refer(pugi::xml_node parent, NodeId id) {
    is_referred_[id] = true;
    const char* const event =
        system_.kind(id) == Kind::Component && system_.lifetime(id).is_house ? "house-event" : "basic-event";
    (void)define(parent, system_.kind(id) == Kind::Component ? event : "gate", names_[id]);
  }

  void add_gate(NodeId id) {
    const Kind kind = system_.kind(id);
    if (is_dynamic(kind)) {
      diagnostics_.error(system_[id].where, fmt::format("Open-PSA has no {}", noun(kind)),
                         "it holds static trees; write a dynamic one with --to galileo");
      return;
    }
    pugi::xml_node formula = define(tree_, "define-gate", id);
    if (kind == Kind::Not) {
      refer(formula.append_child("not"), system_.inputs(id).front());
      return;
    }
    // SCRAM refuses an input that is listed twice, and counts it wrongly if a second name hides that.
    std::map<NodeId, std::size_t> places;
    std::vector<Input> inputs;
    for (const NodeId input : system_.inputs(id)) {
      const auto [place, is_new] = places.try_emplace(meanings_[input], inputs.size());
      if (is_new) inputs.push_back({input, 0});
      ++inputs[place->second].weight;
    }
    if (kind != Kind::Vote) {
      for (Input& input : inputs) input.weight = 1;
    }
    std::ranges::stable_partition(inputs, [](const Input& input) { return input.weight > 1; });
    votes_.clear();
    add_vote(formula, kind == Kind::And ? std::max<std::size_t>(1, inputs.size()) : system_.threshold(id),
             inputs);
  }

  /// The inputs that count more than once come first, and each is decided by itself.
  void add_vote(pugi::xml_node formula, std::size_t needed, std::span<const Input> inputs) {
    std::size_t most = 0;
    for (const Input& input : inputs) most += input.weight;
    if (needed == 0 || needed > most) {
      formula.append_child("constant").append_attribute("value") = needed == 0;
    } else if (most > inputs.size()) {
      const auto& [first, weight] = inputs.front();
      const std::string with_first = fresh_name("Gate");
      const pugi::xml_node both = define(tree_, "define-gate", with_first).append_child("and");
      refer(both, first);
      (void)define(both, "gate", vote_named(needed - std::min(needed, weight), inputs.subspan(1)));
      formula = formula.append_child("or");
      (void)define(formula, "gate", with_first);
      (void)define(formula, "gate", vote_named(needed, inputs.subspan(1)));
    } else {
      if (inputs.size() > 1)
        formula = formula.append_child(needed == 1 ? "or" : (needed == inputs.size() ? "and" : "atleast"));
      if (needed > 1 && needed < inputs.size()) formula.append_attribute("min") = needed;
      for (const Input& input : inputs) refer(formula, input.id);
    }
  }

  std::string vote_named(std::size_t needed, std::span<const Input> inputs) {
    const auto [entry, is_new] = votes_.try_emplace({needed, inputs.size()});
    if (is_new) add_vote(define(tree_, "define-gate", entry->second = fresh_name("Gate")), needed, inputs);
    return entry->second;
  }

  void add_event(NodeId id) {
    const Lifetime& lifetime = system_.lifetime(id);
    if (lifetime.is_house) {
      define(data_, "define-house-event", id).append_child("constant").append_attribute("value") =
          !never_fails(lifetime);
      return;
    }
    const auto refuse = [&](std::string_view what) {
      diagnostics_.error(system_[id].where, fmt::format("Open-PSA has no {}", what),
                         "it has constant probabilities, exponential and Weibull laws, and formulas");
    };
    if (is_repairable(lifetime))
      refuse(
          "first failure under repair; unavailability=glm(0, RATE, REPAIR, time) says the state at each "
          "time");
    if (lifetime.transient) refuse("transient failure");
    pugi::xml_node parent = define(data_, "define-basic-event", id);
    if (lifetime.share != 1) add_value(parent = parent.append_child("mul"), lifetime.share);
    const auto add_law = [&](const char* kind, std::initializer_list<Rational> values) {
      pugi::xml_node law = parent.append_child(kind);
      for (const Rational& value : values) add_value(law, value);
      law.append_child("system-mission-time");
    };
    const auto refuse_law = [&] { refuse(fmt::format("law like that of {}", system_.mention(id))); };
    std::visit(Overloaded{[&](const law::Fixed& law) { add_value(parent, law.probability); },
                          [&](const law::Exponential& law) { add_law("exponential", {law.rate}); },
                          [&](const law::Weibull& law) { add_law("Weibull", {law.scale, law.shape, 0}); },
                          [&](const law::Shifted& law) {
                            const auto* exponential = std::get_if<law::Exponential>(&law.base);
                            const auto* weibull = std::get_if<law::Weibull>(&law.base);
                            if (exponential) add_law("Weibull", {1 / exponential->rate, 1, law.shift});
                            if (weibull) add_law("Weibull", {weibull->scale, weibull->shape, law.shift});
                            if (!exponential && !weibull) refuse_law();
                          },
                          [&](const law::Formula& law) {
                            add_expression(parent, *law.expression);
                            warn_of_scram(id, *law.expression);
                          },
                          [&](const auto&) { refuse_law(); }},
               lifetime.life);
  }

  void warn_of_scram(NodeId id, const Expression& formula) {
    if (has_test_with_zero(formula)) {
      diagnostics_.warning(system_[id].where,
                           "SCRAM refuses a test that takes no time, and a rate of 0 in such a formula",
                           "the file is valid Open-PSA; for SCRAM, use a small number instead");
    } else if (count_times(formula) > 1) {
      diagnostics_.warning(
          system_[id].where, "SCRAM may refuse this formula, since it bounds each use of the time by itself",
          "the file is valid Open-PSA; for SCRAM, put max(0, min(1, ...)) around the formula");
    }
  }

  const System& system_;
  Diagnostics& diagnostics_;
  NodeMap<std::string> names_;
  NodeMap<NodeId> meanings_;                                          // What a second name stands for.
  std::map<std::pair<std::size_t, std::size_t>, std::string> votes_;  // The parts of the vote at hand.
  NodeMap<bool> is_referred_;
  std::set<std::string> taken_;
  std::map<std::string, std::size_t> counts_;
  pugi::xml_document document_;
  pugi::xml_node tree_, data_;
};

}  // namespace

std::string write_open_psa(const System& system, Diagnostics& diagnostics) {
  return OpenPsaWriter(system, diagnostics).run();
}

}  // namespace failtime::formats

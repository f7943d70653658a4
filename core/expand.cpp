#include "core/expand.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/component.h"
#include "core/directory.h"
#include "core/spelling.h"

namespace failtime {
namespace {

constexpr std::int64_t kMostElements = 20'000'000;
constexpr std::size_t kMostInputs = 100'000'000;

/// A word that starts the body of a statement; among inputs it betrays a missing semicolon.
bool is_gate_word(std::string_view name) {
  constexpr std::array kWords =
      std::to_array<std::string_view>({"and", "or", "series", "parallel", "pand", "por", "wsp", "csp", "hsp",
                                       "spare", "seq", "mutex", "fdep"});
  return std::ranges::find(kWords, name) != kWords.end();
}

template <class Visit>
void for_each_expression(const ComponentTerm& component, Visit visit) {
  for (const Argument& argument : component.life.arguments) visit(argument.value);
  if (!component.dormant) return;
  for (const Argument& argument : component.dormant->arguments) visit(argument.value);
}

class Expander {
 public:
  Expander(const Model& model, Scope& scope, Diagnostics& diagnostics, const Budget& budget)
      : model_(model), scope_(scope), diagnostics_(diagnostics), budget_(budget), graph_(model.sources) {}

  Expansion run(const Term* top) && {
    directory_.reserve(model_.definitions.size());
    std::vector<std::size_t> first_node;
    for (const Definition& definition : model_.definitions) {
      first_node.push_back(graph_.size());
      declare(definition);
    }
    first_node.push_back(graph_.size());
    for (const Definition& definition : model_.definitions) seal(definition);
    for (std::size_t i = 0; i < model_.definitions.size(); ++i) {
      const Definition& definition = model_.definitions[i];
      if (first_node[i] == first_node[i + 1]) {
        check_names(definition);
      } else {
        define(definition, first_node[i]);
      }
    }
    const NodeId top_node = top ? single(*top, "the top") : kNoNode;
    return {std::move(graph_), top_node, std::move(groups_)};
  }

 private:
  /// Empty if a mistake was reported.
  std::optional<IndexRange> evaluate(const Subscript& subscript) {
    if (subscript.bounds.empty()) return IndexRange();
    const auto low = scope_.whole(subscript.bounds.front(), "the index");
    const auto high = subscript.bounds.size() == 1 ? low : scope_.whole(subscript.bounds.back(), "the index");
    if (!low || !high) return std::nullopt;
    return IndexRange({*low, *high});
  }

  /// Visits every tuple of a declaration's ranges, with its index variables in scope. False after a mistake.
  template <class Visit>
  bool for_each_member(std::span<const Subscript> subscripts, Visit&& visit) {
    if (subscripts.empty()) return visit();
    const std::optional<IndexRange> range = evaluate(subscripts.front());
    bool whole = range.has_value();
    for (std::int64_t index = whole ? (*range)->first : 0; whole && index <= (*range)->second; ++index) {
      budget_.check_round(rounds_++);
      scope_.push_index(subscripts.front().variable, index);
      indices_.push_back(index);
      whole = for_each_member(subscripts.subspan(1), visit);
      indices_.pop_back();
      scope_.pop_index();
    }
    return whole;
  }

  /// Adds up the members before any is made, so that a family of 1e12 is refused at once.
  bool count_members(const Definition& definition, std::span<const Subscript> subscripts, Family& family) {
    const std::optional<IndexRange> range = evaluate(subscripts.front());
    if (!range) return false;
    const auto [low, high] = **range;
    const std::int64_t width = std::clamp<std::int64_t>(high - low, -1, kMostElements) + 1;
    if (width == 0 && !indices_.empty()) family.add_empty(indices_);
    (subscripts.size() == 1 ? members_ : outer_indices_) += width;
    if (std::max(members_, outer_indices_) > kMostElements) {
      throw limit_reached(fmt::format("the family '{}' takes the model past the limit of {} elements",
                                      definition.name, kMostElements),
                          fmt::format("this range is {}..{}; make it smaller", low, high),
                          model_.sources->locate(subscripts.front().where));
    }
    return subscripts.size() == 1 || for_each_member(subscripts.first(1), [&] {
             return count_members(definition, subscripts.subspan(1), family);
           });
  }

  void declare(const Definition& definition) {
    const std::span<const Subscript> subscripts = definition.subscripts;
    Family& family =
        directory_.try_emplace(definition.name, subscripts.size(), definition.where).first->second;
    const bool has_body = !std::holds_alternative<std::monostate>(definition.body);
    if (has_body && family.arity() != subscripts.size()) {
      if (family.broken) return;
      diagnostics_.error(
          definition.where,
          fmt::format("'{}' is declared with {} indices here, and with {} at {}", definition.name,
                      subscripts.size(), family.arity(), diagnostics_.mention(family.where())),
          "give one of the two another name");
      family.broken = true;
    } else if (!has_body || !check_variables(subscripts) ||
               (!subscripts.empty() && !count_members(definition, subscripts, family))) {
      family.broken = true;
    } else {
      for_each_member(subscripts, [&] {
        family.add(indices_, graph_.add({.where = definition.where}, member_name(definition.name, indices_)));
        return true;
      });
    }
  }

  bool check_variables(std::span<const Subscript> subscripts) {
    for (std::size_t i = 0; i < subscripts.size(); ++i) {
      const std::string& variable = subscripts[i].variable;
      if (variable.empty()) continue;
      if (scope_.is_parameter(variable) ||
          std::ranges::count(subscripts.first(i), variable, &Subscript::variable) > 0) {
        diagnostics_.error(subscripts[i].where, fmt::format("the name '{}' is already in use", variable),
                           "give the index another name");
        return false;
      }
    }
    return true;
  }

  void seal(const Definition& definition) {
    if (const std::size_t bracket = definition.name.rfind('['); bracket != std::string::npos) {
      const auto namesake = directory_.find(std::string_view(definition.name).substr(0, bracket));
      if (namesake != directory_.end() && namesake->second.arity() > 0) {
        diagnostics_.error(definition.where,
                           fmt::format("'{}' looks like a member of the family '{}', but is not one",
                                       definition.name, namesake->first),
                           "remove the quotes, or choose another name");
      }
    }
    Family& family = directory_.at(definition.name);
    if (family.where().file != definition.where.file || family.where().offset != definition.where.offset)
      return;
    for (const auto& [again, first] : family.seal()) {
      if (diagnostics_.would_drop_error(graph_[again].where)) continue;
      diagnostics_.error(graph_[again].where, fmt::format("'{}' is defined twice", graph_.name(again)),
                         fmt::format("the first definition is at {}; rename or remove one",
                                     diagnostics_.mention(graph_[first].where)));
    }
  }

  void define(const Definition& definition, std::size_t next_node) {
    std::optional<Node> same_for_all;
    for_each_member(definition.subscripts, [&] {
      const NodeId id = node_at(next_node++);
      if (const auto* term = std::get_if<Term>(&definition.body)) {
        define_gate(id, *term);
        return true;
      }
      const auto& component = std::get<ComponentTerm>(definition.body);
      graph_[id] = same_for_all ? *same_for_all : component_node(component, definition.where);
      if (same_for_all || indices_.empty()) return true;
      bool varies = false;
      for_each_expression(component,
                          [&](const Expression& value) { varies = varies || scope_.uses_index(value); });
      if (!varies) same_for_all = graph_[id];
      return true;
    });
  }

  Node component_node(const ComponentTerm& component, Span where) {
    const std::optional<Lifetime> lifetime = evaluate_lifetime(component, scope_, diagnostics_);
    const bool written = component.dormant || std::ranges::count(component.life.arguments, Quantity::Dormancy,
                                                                 &Argument::quantity) > 0;
    return {.dormancy_written = written,
            .written_as_weibull = component.life.form == LawTerm::Form::Weibull,
            .argument = graph_.intern(lifetime.value_or(Lifetime{})),
            .where = where};
  }

  void define_gate(NodeId id, const Term& term) {
    std::vector<NodeId> inputs;
    const bool had_stand_in = std::exchange(used_stand_in_, false);
    if (!term.gate) inputs.push_back(single(term, "a second name"));
    for (const Term& input : term.inputs) append(input, inputs);
    const bool inputs_known = !std::exchange(used_stand_in_, had_stand_in);
    if (graph_.edge_count() + inputs.size() > kMostInputs) {
      throw limit_reached(fmt::format("the gates have more than {} inputs in all", kMostInputs),
                          "use smaller families", model_.sources->locate(term.where));
    }
    budget_.check_room(inputs.size() * sizeof(NodeId));
    graph_.set_inputs(id, inputs);
    const GateType type = term.gate.value_or(GateType{});
    Node& node = graph_[id];
    node.kind = inputs_known || !has_output(type.kind) ? type.kind : Kind::Or;
    node.exclusive = type.exclusive;
    node.standby = type.standby;
    if (node.kind == Kind::Vote) {
      const std::uint32_t needed = failure_threshold(term, inputs.size());
      node.kind = needed == 1 ? Kind::Or : (needed == inputs.size() ? Kind::And : Kind::Vote);
      if (node.kind == Kind::Vote) node.argument = needed;
    }
    if (node.kind == Kind::CommonCause)
      groups_.push_back({id, find_shares(*term.factors, inputs.size(), term.where, scope_, diagnostics_)});
    if (node.kind != Kind::Dependency) return;
    const std::optional<Number> probability =
        term.argument ? evaluate_quantity(Quantity::Probability, *term.argument, scope_, diagnostics_)
                      : std::nullopt;
    node.argument = graph_.intern(probability.value_or(1));
  }

  std::uint32_t failure_threshold(const Term& term, std::size_t input_count) {
    const auto count = static_cast<std::int64_t>(input_count);
    const std::optional<std::int64_t> needed = scope_.whole(*term.argument, "the threshold");
    if (term.gate->stated_inputs != 0 && term.gate->stated_inputs != input_count) {
      diagnostics_.error(term.where,
                         fmt::format("the gate says {} inputs, but has {}", term.gate->stated_inputs, count),
                         "correct the number or the list");
    } else if (needed && (*needed < 1 || *needed > count)) {
      diagnostics_.error(term.argument->where,
                         fmt::format("the threshold is {}, but the gate has {} inputs{}", *needed, count,
                                     scope_.bindings(*term.argument)),
                         "use a threshold from 1 to the number of inputs");
    } else if (needed) {
      return static_cast<std::uint32_t>(term.gate->counts_working ? count - *needed + 1 : *needed);
    }
    return 1;
  }

  NodeId stand_in() {
    used_stand_in_ = true;
    return graph_.add({.argument = graph_.intern(Lifetime{})}, "");
  }

  NodeId single(const Term& term, std::string_view role) {
    std::vector<NodeId> nodes;
    append(term, nodes);
    if (nodes.size() == 1) return nodes.front();
    diagnostics_.error(term.where, fmt::format("{} must stand for one element, not {}", role, nodes.size()),
                       "name one member, or put a gate around them");
    return stand_in();
  }

  void append(const Term& term, std::vector<NodeId>& nodes) {
    budget_.check_round(rounds_++);
    if (term.gate) {
      if (graph_.size() > 2 * kMostElements) {
        throw limit_reached(fmt::format("the model has more than {} elements", kMostElements),
                            "use smaller families", model_.sources->locate(term.where));
      }
      nodes.push_back(graph_.add({.where = term.where}, ""));
      define_gate(nodes.back(), term);
    } else if (const Family* family = find(term); !family || !select(*family, term, nodes)) {
      nodes.push_back(stand_in());
    }
  }

  bool select(const Family& family, const Term& term, std::vector<NodeId>& nodes) {
    std::vector<IndexRange> ranges;
    for (const Subscript& subscript : term.subscripts) {
      const std::optional<IndexRange> range = evaluate(subscript);
      if (!range) return false;
      ranges.push_back(*range);
    }
    ranges.resize(family.arity());  // A lone `*` stands for every index.
    auto missing = family.select(ranges, nodes);
    if (!missing || diagnostics_.would_drop_error(term.where)) return !missing;
    while (missing->size() < ranges.size())
      missing->push_back(ranges[missing->size()].value_or(std::pair(1, 1)).first);
    const std::span<const NodeId> members = family.members();
    diagnostics_.error(term.where, fmt::format("'{}' is not defined", member_name(term.name, *missing)),
                       members.empty()
                           ? "the family has no members"
                           : fmt::format("the family runs from {} to {}", graph_.name(members.front()),
                                         graph_.name(members.back())));
    return false;
  }

  const Family* find(const Term& term) {
    const auto found = directory_.find(term.name);
    if (found == directory_.end()) {
      report_undefined(term);
      return nullptr;
    }
    const Family& family = found->second;
    if (family.broken) return nullptr;
    const bool all = term.subscripts.size() == 1 && term.subscripts.front().bounds.empty();
    if (family.arity() == term.subscripts.size() || (all && family.arity() > 0)) return &family;
    if (family.arity() == 0) {
      diagnostics_.error(term.where, fmt::format("'{}' is not a family", term.name), "remove the brackets");
    } else {
      diagnostics_.error(term.where,
                         fmt::format("'{}' is a family with {} {}", term.name, family.arity(),
                                     family.arity() == 1 ? "index" : "indices"),
                         fmt::format("write {}[*] for all its members, or give every index", term.name));
    }
    return nullptr;
  }

  void report_undefined(const Term& term) {
    if (model_.incomplete || diagnostics_.would_drop_error(term.where)) return;
    std::vector<std::string_view> names;
    names.reserve(model_.definitions.size());
    for (const Definition& definition : model_.definitions) names.emplace_back(definition.name);
    std::string hint =
        did_you_mean(term.name, names, "define it as a gate, or as a component with a lifetime");
    if (is_gate_word(term.name)) hint = "is the ';' of the statement before it missing?";
    if (scope_.is_parameter(term.name))
      hint = "it is a parameter, and an input must be a gate or a component";
    diagnostics_.error(term.where, fmt::format("'{}' is not defined", term.name), std::move(hint));
  }

  /// The mistakes that a family would have at any size, for one that is empty at this size.
  void check_names(const Definition& definition) {
    for (const Subscript& subscript : definition.subscripts) {
      for (const Expression& bound : subscript.bounds) scope_.check_names(bound);
      scope_.push_index(subscript.variable, 0);
    }
    if (const auto* term = std::get_if<Term>(&definition.body)) check_names(*term);
    if (const auto* component = std::get_if<ComponentTerm>(&definition.body)) {
      for_each_expression(*component, [this](const Expression& value) { scope_.check_names(value); });
    }
    for (std::size_t i = 0; i < definition.subscripts.size(); ++i) scope_.pop_index();
  }

  void check_names(const Term& term) {
    if (!term.gate) find(term);
    if (term.argument) scope_.check_names(*term.argument);
    for (const Subscript& subscript : term.subscripts) {
      for (const Expression& bound : subscript.bounds) scope_.check_names(bound);
    }
    for (const Term& input : term.inputs) check_names(input);
  }

  const Model& model_;
  Scope& scope_;
  Diagnostics& diagnostics_;
  const Budget& budget_;
  Graph graph_;
  Directory directory_;
  std::vector<CauseGroup> groups_;
  std::vector<std::int64_t> indices_;
  std::int64_t members_ = 0, outer_indices_ = 0;
  std::size_t rounds_ = 0;
  bool used_stand_in_ = false;
};

}  // namespace

Expansion expand(const Model& model, const Term* top, Scope& scope, Diagnostics& diagnostics,
                 const Budget& budget) {
  return Expander(model, scope, diagnostics, budget).run(top);
}

}  // namespace failtime

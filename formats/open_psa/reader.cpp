#include "formats/open_psa/reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/ast/notation.h"
#include "core/system/arithmetic.h"
#include "formats/open_psa/expressions.h"

namespace failtime::formats {
namespace psa {
namespace {

using syntax::Statement;

constexpr std::size_t kHeaviestRepeated = 100'000;

std::optional<std::size_t> whole_number(std::string_view text) {
  std::size_t number = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), number);
  return problem == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

syntax::Node attribute_of(std::string key, syntax::Node value) {
  const Span where = value.where;
  return {syntax::Node::Form::Named, std::move(key), where, {std::move(value)}};
}

class TreeReader {
 public:
  TreeReader(const Sources& sources, std::uint32_t file_count, Diagnostics& diagnostics,
             const syntax::Receiver& receive)
      : document_(sources, file_count, diagnostics),
        expressions_(document_, diagnostics),
        diagnostics_(diagnostics),
        receive_(receive) {}

  PsaFindings run() && {
    for (const Entity& entity : document_.entities()) define(entity);
    for (const auto& [name, value] : constants_)
      receive_({Statement::Form::Component, {Form::Name, name, value.where}, {attribute_of("house", value)}});
    define_undeclared();
    std::vector<std::string> tops;
    for (const Entity& entity : document_.entities()) {
      if (entity.kind == "gate" && !entity.is_listed) tops.push_back(entity.name);
    }
    if (document_.is_complete() && std::ranges::count(document_.entities(), "gate", &Entity::kind) == 0)
      document_.fail({0, 0, 0}, "the model has no gate", "name the file with the fault tree as well");
    if (tops.size() == 1) receive_({Statement::Form::Top, {Form::Name, tops.front(), {0, 0, 0}}, {}});
    return {document_.is_complete(), tops.size() > 1 ? std::move(tops) : std::vector<std::string>()};
  }

 private:
  using Node = syntax::Node;
  using Form = Node::Form;

  void define(const Entity& entity) {
    const Tag& tag = entity.tag;
    const std::string& container = *entity.container;
    Statement statement{Statement::Form::Component, {Form::Name, entity.name, tag.where()}, {}};
    if (entity.kind == "parameter") {
      statement = {Statement::Form::Param,
                   {Form::Name, ExpressionReader::name_of(entity), tag.where()},
                   {expressions_.value_of(entity)}};
      if (depends_on_time(statement.parts.front())) return;
    } else if (entity.kind == "gate" || entity.kind == "group") {
      statement.form = Statement::Form::Gate;
      statement.parts.push_back(entity.kind == "gate" ? gate(tag, container) : group(tag, container));
    } else if (tag.kind() == "basic-event") {
      // As the format has it, a group shares out the probability at each time, and not a rate.
      const Tag law = {tag.node.parent().parent().child("distribution"), tag.file};
      if (!law.node) {
        document_.fail(tag.where(), "the group of this event has no <distribution>", "give it one");
        return;
      }
      statement.parts.push_back(probability(expressions_.content(law, container)));
    } else if (tag.children().empty()) {
      statement.parts.push_back(attribute_of("house", number_of("0", tag.where())));
      if (entity.kind == "basic-event") statement = stand_in(statement.subject);
    } else {
      Node value = expressions_.content(tag, container);
      statement.parts = entity.kind == "house-event" ? std::vector{attribute_of("house", std::move(value))}
                                                     : law_of(std::move(value));
    }
    receive_(statement);
    if (const std::string label = entity.kind == "parameter" ? "" : tag.label(); !label.empty())
      receive_({Statement::Form::Label, statement.subject, {{Form::Name, label, tag.where()}}});
  }

  static Statement stand_in(const Node& name) {
    return {.form = Statement::Form::Component,
            .subject = name,
            .parts = {attribute_of("prob", number_of("0.5", name.where))},
            .is_stand_in = true};
  }

  /// The format needs no declaration of a basic event.
  void define_undeclared() {
    if (undeclared_.empty()) return;
    std::vector<std::string> names;
    for (const auto& [name, where] : undeclared_) {
      receive_(stand_in({Form::Name, name, where}));
      names.push_back(fmt::format("'{}'", name));
    }
    if (document_.is_complete())
      diagnostics_.warning(undeclared_.begin()->second,
                           fmt::format("{} {}", in_words(names, 3),
                                       names.size() == 1 ? "is not defined, and counts as a basic event"
                                                         : "are not defined, and count as basic events"),
                           "check the spelling; or define it, or name the file that does as well");
  }

  static Node probability(Node value) {
    const bool varies = depends_on_time(value);
    return attribute_of(varies ? "unavailability" : "prob", std::move(value));
  }

  /// A plain exponential or Weibull law over the mission time is a lifetime.
  static std::vector<Node> law_of(Node value) {
    const auto is = [](const Node& node, std::string_view text) {
      return node.text == text && (node.form != Form::Name || text == kTimeName);
    };
    const auto is_zero = [](const Node& node) {
      return node.form == Form::Number && Rational::parse(node.text) == 0;
    };
    const std::vector<Node>& x = value.children;
    if (!is(value, "glm") || x.size() != 4 || !is_zero(x[0]) || !is_zero(x[2]) || depends_on_time(x[1]))
      return {probability(std::move(value))};
    if (is(x[3], kTimeName)) return {attribute_of("lambda", x[1])};
    // The shape of (max(time - shift, 0) / scale)^shape.
    const Node* ratio =
        is(x[1], "1") && is(x[3], "^") && is(x[3].children[0], "/") ? x[3].children.data() : nullptr;
    const Node* age = ratio && is(ratio->children[0], "max") && ratio->children[0].children.size() == 2 &&
                              is_zero(ratio->children[0].children[1])
                          ? ratio->children[0].children.data()
                          : nullptr;
    if (!age || !is(*age, "-") || age->children.size() != 2 || !is(age->children[0], kTimeName) ||
        depends_on_time(age->children[1]) || age->children[1].text.starts_with('-') ||
        depends_on_time(ratio->children[1]) || depends_on_time(x[3].children[1])) {
      return {probability(std::move(value))};
    }
    std::vector<Node> law = {attribute_of("shape", x[3].children[1]),
                             attribute_of("scale", ratio->children[1])};
    if (!is_zero(age->children[1])) law.push_back(attribute_of("shift", age->children[1]));
    return law;
  }

  Node constant(bool value, Span where) {
    const std::string name = value ? "always true" : "always false";
    constants_.try_emplace(name, number_of(value ? "1" : "0", where));
    return {Form::Name, name, where};
  }

  Node broken(const Tag& tag, std::string message, std::string hint) {
    document_.fail(tag.where(), std::move(message), std::move(hint));
    return constant(false, tag.where());
  }

  Node gate(const Tag& tag, const std::string& container) {
    const std::vector<Tag> children = tag.children();
    if (children.size() == 1) return formula(children.front(), container, 0);
    return broken(tag, fmt::format("this gate holds {} formulas", children.size()),
                  "put them under one connective, such as <or>");
  }

  Node reference(const Tag& tag, const std::string& container) {
    const std::string_view name = tag.attribute("name");
    const std::string_view wanted = tag.kind() == "event" ? tag.attribute("type") : tag.kind();
    if (!tag.children().empty()) document_.reject(tag.children().front(), "nothing inside a reference");
    Entity* entity = document_.find(name, container, wanted);
    if (!entity && !name.empty() && (wanted.empty() || wanted == "basic-event")) {
      undeclared_.try_emplace(std::string(name), tag.where());
      return {Form::Name, std::string(name), tag.where()};
    }
    if (!entity)
      return broken(tag, fmt::format("'{}' is not defined", name),
                    "define it, or name the file that does as well");
    entity->is_listed = true;
    if (!wanted.empty() && wanted != entity->kind)
      return broken(tag, fmt::format("'{}' is a {}, not a {}", name, entity->kind, wanted),
                    "correct the reference, or write <event>");
    return {Form::Name, entity->name, tag.where()};
  }

  Node at_least(std::size_t needed, Span where, std::vector<Node> inputs) {
    if (needed == 0) return constant(true, where);
    inputs.insert(inputs.begin(), number_of(std::to_string(needed), where));
    return call_of("atleast", where, std::move(inputs));
  }

  Node counting(const Tag& tag, std::vector<Node> inputs) {
    const Span where = tag.where();
    const std::optional<std::size_t> least = whole_number(tag.attribute("min"));
    const std::optional<std::size_t> most =
        tag.kind() == "atleast" ? inputs.size() : whole_number(tag.attribute("max"));
    if (!least || !most)
      return broken(tag, fmt::format("<{}> lacks a whole number as its limit", tag.kind()),
                    "write it as in min=\"2\"");
    if (*least > *most && tag.kind() == "cardinality")
      return broken(tag, fmt::format("no number is at least {} and at most {}", *least, *most),
                    "are min and max swapped?");
    if (*most >= inputs.size()) return at_least(*least, where, std::move(inputs));
    Node both = call_of(
        "and", where,
        {at_least(*least, where, inputs), call_of("not", where, {at_least(*most + 1, where, inputs)})});
    return weight_of(both) > kHeaviestRepeated
               ? broken(tag, "this formula is too long", "give its inputs names as gates")
               : both;
  }

  Node formula(const Tag& tag, const std::string& container, std::size_t depth) {
    const std::string_view kind = tag.kind();
    const Span where = tag.where();
    if (kind == "gate" || kind == "basic-event" || kind == "house-event" || kind == "event")
      return reference(tag, container);
    if (kind == "constant" || kind == "true" || kind == "false")
      return constant(expressions_.read(tag, container).text == "1", where);
    if (depth > kDeepestElement)
      return broken(tag, "formulas nest too deep", "give some of them names as gates");
    constexpr std::array kConnectives = {"and", "or",  "not",   "xor",     "nand",
                                         "nor", "iff", "imply", "atleast", "cardinality"};
    if (std::ranges::count(kConnectives, kind) == 0) {
      document_.reject(tag, "an event or a connective");
      return constant(false, where);
    }
    std::vector<Node> inputs;
    for (const Tag& child : tag.children()) inputs.push_back(formula(child, container, depth + 1));
    if (inputs.empty() || (kind == "imply" && inputs.size() != 2))
      return broken(tag, fmt::format("<{}> cannot take {} arguments", kind, inputs.size()),
                    "list its inputs");
    const auto negated = [&](Node node) { return call_of("not", where, {std::move(node)}); };
    if (kind == "atleast" || kind == "cardinality") return counting(tag, std::move(inputs));
    if (kind == "imply") return call_of("or", where, {negated(inputs[0]), inputs[1]});
    if (kind == "nand" || kind == "nor")
      return negated(call_of(std::string(kind.substr(1)), where, std::move(inputs)));
    // A chain of iff negates once for each link.
    if (kind == "iff" && inputs.size() % 2 == 0) return negated(call_of("xor", where, std::move(inputs)));
    return call_of(kind == "iff" ? "xor" : std::string(kind), where, std::move(inputs));
  }

  /// A factor without a level follows the one before it.
  std::vector<Node> factors_of(const Tag& group, const std::vector<Tag>& tags, std::size_t first_level,
                               const std::string& container) {
    std::map<std::size_t, Node> by_level;
    std::size_t level = first_level - 1;
    for (const Tag& factor : tags) {
      level =
          factor.attribute("level").empty() ? level + 1 : whole_number(factor.attribute("level")).value_or(0);
      if (factor.kind() != "factor") document_.reject(factor, "a <factor>");
      by_level[level] = expressions_.content(factor, container);
    }
    std::vector<Node> factors;
    for (auto& [each, value] : by_level) {
      if (each == first_level + factors.size()) factors.push_back(std::move(value));
    }
    if (factors.size() == tags.size() && !factors.empty()) return factors;
    document_.fail(group.where(),
                   fmt::format("the factors of this group must have one level each, from {} on", first_level),
                   "correct their levels");
    return {number_of("1", group.where())};
  }

  Node group(const Tag& tag, const std::string& container) {
    constexpr std::array kModels = {"beta-factor", "MGL", "alpha-factor", "phi-factor"};
    const auto model =
        static_cast<std::size_t>(std::ranges::find(kModels, tag.attribute("model")) - kModels.begin());
    if (model == kModels.size())
      return broken(tag, fmt::format("'{}' is not a common-cause model", tag.attribute("model")),
                    "use beta-factor, MGL, alpha-factor or phi-factor");
    std::vector<Node> inputs(1);
    std::vector<Tag> factors;
    for (const Tag& part : tag.children()) {
      if (part.kind() == "members") {
        for (const Tag& member : part.children()) inputs.push_back(reference(member, container));
      } else if (part.kind() != "distribution") {
        std::ranges::copy(part.kind() == "factors" ? part.children() : std::vector{part},
                          std::back_inserter(factors));
      }
    }
    const std::size_t first_level = model == 0 ? inputs.size() - 1 : (model == 1 ? 2 : 1);
    inputs.front() = call_of(std::string(kCauseWords.at(model)), tag.where(),
                             factors_of(tag, factors, first_level, container));
    return call_of("ccf", tag.where(), std::move(inputs));
  }

  Document document_;
  ExpressionReader expressions_;
  Diagnostics& diagnostics_;
  const syntax::Receiver& receive_;
  std::map<std::string, Span> undeclared_;
  std::map<std::string, Node> constants_;
};

}  // namespace
}  // namespace psa

PsaFindings parse_open_psa(const Sources& sources, std::uint32_t file_count, Diagnostics& diagnostics,
                           const syntax::Receiver& receive) {
  return psa::TreeReader(sources, file_count, diagnostics, receive).run();
}

}  // namespace failtime::formats

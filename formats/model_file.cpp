#include "formats/model_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "base/files.h"
#include "base/narrow.h"
#include "base/spelling.h"
#include "core/ast/symbolic.h"
#include "dft/dialects.h"
#include "dft/vocabulary.h"
#include "drbd/vocabulary.h"
#include "formats/model_reader.h"
#include "formats/open_psa/reader.h"
#include "formats/storm_json.h"
#include "parser/encoding.h"
#include "parser/foreign_formats.h"
#include "parser/statements.h"
#include "parser/terms.h"
#include "parser/text.h"

namespace failtime::formats {
namespace {

/// The gate words of a text that tell which formalism it is written in.
struct Evidence {
  bool of_tree = false, of_diagram = false;
  std::optional<Span> vote;

  void gather(const syntax::Node& node) {
    if (node.form != syntax::Node::Form::Call) return;
    const std::string word = lower_case(node.text);
    const auto is_in = [&](const parser::Vocabulary& words) {
      return std::ranges::count(words.gates, word, &parser::GateWord::word) > 0;
    };
    of_tree = of_tree || is_in(dft::vocabulary()) || word.starts_with("vot");
    of_diagram = of_diagram || is_in(drbd::vocabulary());
    if (!vote && (word == "atleast" || word.find("of") != std::string::npos)) vote = node.where;
    for (const syntax::Node& child : node.children) gather(child);
  }
};

bool holds_tree(const std::shared_ptr<Sources>& sources, std::optional<bool> stated, Diagnostics& diagnostics,
                const Budget& budget) {
  const std::string extension = lower_case(std::filesystem::path(sources->name(0)).extension().string());
  if (extension == dft::vocabulary().extension || parser::is_json(sources->text(0)) ||
      parser::is_xml(sources->text(0)))
    return true;
  if (extension == drbd::vocabulary().extension) return false;
  if (stated) return *stated;
  Evidence evidence;
  Diagnostics reported_later(sources);
  parser::parse_statements(
      *sources, 0, reported_later,
      [&](const syntax::Statement& statement) {
        for (const syntax::Node& part : statement.parts) evidence.gather(part);
        evidence.gather(statement.subject);
      },
      budget);
  if (!evidence.of_tree && !evidence.of_diagram && evidence.vote) {
    diagnostics.warning(
        *evidence.vote,
        "nothing says whether this is a tree or a diagram; as a tree, this gate counts failures",
        "say which with --as dft or --as drbd, or with the file's extension");
  }
  return evidence.of_tree || !evidence.of_diagram;
}

/// A name that a statement defines as it stands needs no quotes on the command line.
std::optional<Term> read_top(std::uint32_t file, const Model& model, const Sources& sources,
                             const parser::Vocabulary& vocabulary, Diagnostics& diagnostics) {
  const std::string text(sources.text(file));
  if (std::ranges::count(model.definitions, text, &Definition::name) > 0) {
    return parser::lower_term(
        {syntax::Node::Form::Name, text, {file, 0, static_cast<std::uint32_t>(text.size())}}, vocabulary,
        diagnostics);
  }
  const std::optional<syntax::Node> syntax = parser::parse_value(sources, file, diagnostics);
  return syntax ? parser::lower_term(*syntax, vocabulary, diagnostics) : std::nullopt;
}

void report_unquantified(const Model& model, bool only_warns, Diagnostics& diagnostics) {
  if (model.unquantified.empty()) return;
  std::vector<std::string> names;
  names.reserve(model.unquantified.size());
  for (const std::size_t each : model.unquantified)
    names.push_back(fmt::format("'{}'", model.definitions[each].name));
  (diagnostics.*(only_warns ? &Diagnostics::warning : &Diagnostics::error))(
      model.definitions[model.unquantified.front()].where,
      "no probability is given for " + in_words(names, 3), "only 'cutsets' and 'draw' can do without");
}

/// Of a file of another tool, one message says more than all its mistakes as a model.
bool blame_foreign_formats(const std::shared_ptr<Sources>& sources, std::uint32_t file_count,
                           Diagnostics& diagnostics) {
  Diagnostics found(sources);
  for (std::uint32_t file = 0; file < file_count; ++file)
    (void)parser::report_foreign_format(*sources, file, found);
  if (found.has_errors()) diagnostics = found;
  return found.has_errors();
}

Model unreadable_model(const std::shared_ptr<Sources>& sources) {
  Model model;
  model.sources = sources;
  model.incomplete = true;
  return model;
}

}  // namespace

std::vector<std::span<const std::string>> group_paths(std::span<const std::string> paths, bool expects_one) {
  const auto is_psa = [](const std::string& path) {
    return lower_case(std::filesystem::path(path).extension().string()) == ".xml";
  };
  const auto has_gates = [](const std::string& path) {
    return parser::decode(read_file(path)).text.find("<define-gate") != std::string::npos;
  };
  std::vector<std::span<const std::string>> groups;
  for (const std::string& path : paths) {
    const bool joins = !groups.empty() && is_psa(path) && is_psa(groups.back().front()) &&
                       (expects_one || !has_gates(path) || std::ranges::none_of(groups.back(), has_gates));
    if (!joins) groups.emplace_back(&path, 0);
    groups.back() = {groups.back().data(), groups.back().size() + 1};
  }
  return groups;
}

std::vector<NamedText> read_texts(std::span<const std::string> paths, std::istream* input,
                                  const Sources::Provider& provider) {
  std::vector<NamedText> texts;
  texts.reserve(paths.size());
  for (const std::string& path : paths) {
    texts.push_back(path == "-" && input ? NamedText{"<stdin>", read_stream(*input, "<stdin>")}
                                         : NamedText{path, read_file(path, Sources(provider))});
  }
  return texts;
}

ModelFile::ModelFile(std::vector<NamedText> texts, const Loading& loading, const Budget& budget)
    : ModelFile(std::make_shared<Sources>(loading.provider), std::move(texts), loading, budget) {}

ModelFile::ModelFile(const std::shared_ptr<Sources>& sources, std::vector<NamedText> texts,
                     const Loading& loading, const Budget& budget)
    : diagnostics_(sources), without_spares_(loading.without_spares) {
  for (NamedText& text : texts) (void)parser::add_text(*sources, text.name, std::move(text.bytes));
  is_tree_ = holds_tree(sources, loading.is_tree, diagnostics_, budget);
  const parser::Vocabulary& vocabulary = is_tree_ ? dft::vocabulary() : drbd::vocabulary();
  model_ =
      std::make_shared<Model>(read_model(sources, narrow(texts.size()), vocabulary, diagnostics_, budget));
  if (diagnostics_.has_errors() && blame_foreign_formats(sources, narrow(texts.size()), diagnostics_))
    model_ = std::make_shared<Model>(unreadable_model(sources));
  file_count_ = parser::add_text(*sources, "--top", loading.top);
  if (!loading.top.empty()) choices_.top = read_top(file_count_, *model_, *sources, vocabulary, diagnostics_);
  for (const auto& [parameter, text] : loading.settings) {
    const bool is_switch = admit_setting(parameter) && (text == "true" || text == "false");
    const std::string value = is_switch ? (text == "true" ? "1" : "0") : text;
    const auto syntax =
        parser::parse_value(*sources, parser::add_text(*sources, "--set " + parameter, value), diagnostics_);
    choices_.settings.push_back(
        {parameter, syntax ? parser::lower_expression(*syntax, diagnostics_) : Expression{}});
  }
}

std::vector<ParameterValue> ModelFile::parameter_values() const {
  Diagnostics reported_later(model_->sources);
  Scope scope(*model_, choices_.settings, reported_later);
  std::vector<ParameterValue> values;
  values.reserve(model_->parameters.size());
  for (const Parameter& parameter : model_->parameters) {
    values.push_back({parameter.name, scope.value({.op = Expression::Op::Name, .name = parameter.name}),
                      parameter.settable,
                      std::ranges::count(choices_.settings, parameter.name, &Setting::name) > 0});
  }
  return values;
}

bool ModelFile::admit_setting(const std::string& name) {
  const auto is_it = [&](const Definition& each) {
    return each.name == name && std::holds_alternative<ComponentTerm>(each.body);
  };
  if (!model_->mission_time || has_parameter(name) || std::ranges::none_of(model_->definitions, is_it))
    return false;
  Model model = *model_;
  const auto event = std::ranges::find_if(model.definitions, is_it);
  LawTerm& life = std::get<ComponentTerm>(event->body).life;
  const bool is_house = life.form == LawTerm::Form::House;
  const bool is_constant = is_house || life.form == LawTerm::Form::Fixed;
  model.parameters.push_back({name, is_constant ? std::optional(life.arguments.front().value) : std::nullopt,
                              true, event->where, true});
  life = {is_house ? LawTerm::Form::House : LawTerm::Form::Fixed,
          {{is_house ? Quantity::House : Quantity::Probability,
            {.op = Expression::Op::Name, .where = event->where, .name = name}}},
          nullptr};
  std::erase(model.unquantified, static_cast<std::size_t>(event - model.definitions.begin()));
  model_ = std::make_shared<Model>(std::move(model));
  return true;
}

bool ModelFile::take_all_tops() {
  if (choices_.top || model_->possible_tops.empty()) return false;
  Term& any = choices_.top.emplace();
  any.gate.emplace();
  for (const std::string& name : model_->possible_tops) any.inputs.emplace_back().name = name;
  return true;
}

void ModelFile::set(const std::string& parameter, const Rational& value) {
  (void)admit_setting(parameter);
  std::erase_if(choices_.settings, [&](const Setting& setting) { return setting.name == parameter; });
  choices_.settings.push_back({parameter, literal_of(value)});
}

bool ModelFile::has_parameter(const std::string& parameter) const {
  return std::ranges::count(model_->parameters, parameter, &Parameter::name) > 0;
}

void ModelFile::fill_missing_values(const Budget& budget, bool warns) {
  for (const Rational& value : {Rational(2), Rational(1) / 2, Rational(1), Rational(8)}) {
    std::vector<Setting> missing;
    for (const Parameter& parameter : model_->parameters) {
      if (!parameter.value && std::ranges::count(choices_.settings, parameter.name, &Setting::name) == 0)
        missing.push_back({parameter.name, literal_of(value)});
    }
    if (missing.empty()) return;
    try {
      (void)instantiate(budget, missing);
    } catch (const EngineError& refusal) {
      refusal.rethrow_if_interrupted();
      continue;
    }
    for (Setting& setting : missing) {
      if (warns)
        diagnostics_.warning({}, fmt::format("'{}' has no value, so {} stands in where one is needed",
                                             setting.name, value.text()));
      choices_.settings.push_back(std::move(setting));
    }
    return;
  }
}

void ModelFile::ignore_setting(const std::string& parameter) {
  std::erase_if(choices_.settings, [&](const Setting& setting) { return setting.name == parameter; });
  diagnostics_.warning(
      {}, fmt::format("{} has no parameter '{}', so --set leaves it as it is", name(), parameter));
}

Diagnostics ModelFile::of_reading() const {
  Diagnostics diagnostics = diagnostics_;
  if (unquantified_) report_unquantified(*model_, unquantified_ == Severity::Warning, diagnostics);
  return diagnostics;
}

System ModelFile::finish(System system, Diagnostics& diagnostics) const {
  if (without_spares_) system = without_spares(system);
  if (is_tree_) dft::warn_of_dialects(system, diagnostics);
  return system;
}

Diagnostics ModelFile::instantiate_tops(
    const Budget& budget, const std::function<void(const std::string& name, const System&)>& take) const {
  Diagnostics diagnostics = of_reading();
  failtime::instantiate_tops(
      *model_, choices_.settings, diagnostics, budget,
      [&](const std::string& top, System system) { take(top, finish(std::move(system), diagnostics)); });
  return diagnostics;
}

ModelFile::Instance ModelFile::instantiate(const Budget& budget, std::span<const Setting> further,
                                           std::optional<AsWritten>* written) const {
  Diagnostics diagnostics = of_reading();
  Choices choices = choices_;
  choices.settings.insert(choices.settings.end(), further.begin(), further.end());
  System system = finish(failtime::instantiate(*model_, choices, diagnostics, budget, written), diagnostics);
  if (without_spares_ && written) {
    Graph& graph = (*written)->graph;
    graph =
        static_cast<const Graph&>(without_spares(System(graph, (*written)->top, Activation(graph.size()))));
  }
  return {std::move(system), std::move(diagnostics)};
}

}  // namespace failtime::formats

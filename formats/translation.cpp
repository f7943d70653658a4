#include "formats/translation.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/files.h"
#include "core/ast/notation.h"
#include "formats/open_psa/reader.h"
#include "formats/storm_json.h"
#include "parser/gate_writer.h"
#include "parser/statements.h"
#include "parser/terms.h"
#include "parser/text.h"

namespace failtime::formats {
namespace {

/// The comments inside a statement, each on a line of its own.
std::string comments_in(std::string_view text) {
  std::string comments;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    if (rest.starts_with('"')) {
      for (++at; at < text.size() && text[at] != '"';) at += text[at] == '\\' ? 2U : 1U;
    } else if (rest.starts_with("//") || rest.starts_with("/*")) {
      const std::string_view comment =
          rest.substr(0, rest[1] == '/' ? rest.find_first_of("\r\n") : rest.find("*/", 2) + 2);
      comments += fmt::format("{}\n", comment);
      at += comment.size() - 1;
    }
  }
  return comments;
}

class Translator {
 public:
  Translator(const Model& model, const Translation& translation)
      : translation_(translation),
        sources_(std::make_shared<Sources>(*model.sources)),
        reported_before_(sources_),
        families_(model),
        writer_{families_, translation.to, translation.without_spares} {}

  std::string run() && {
    included_.insert(parser::identity_of(sources_->name(0)));
    if (const Model& model = families_.model(); model.mission_time) {
      text_ = fmt::format("// The mission time of an Open-PSA model is {0}: evaluate this with --time {0}.\n",
                          model.mission_time->text());
      (void)parse_open_psa(*sources_, model.file_count, reported_before_,
                           [this](const syntax::Statement& each) { text_ += reworded(each) + '\n'; });
    } else {
      translate_file(0);
    }
    if (!has_top_) text_ += writer_.statement("toplevel ", *translation_.choices.top) + '\n';
    return std::move(text_);
  }

 private:
  using Node = syntax::Node;
  using Statement = syntax::Statement;

  void translate_file(std::uint32_t file) {
    const std::string_view text = sources_->text(file);
    if (parser::is_json(text)) {
      (void)parse_storm_json(*sources_, file, reported_before_,
                             [this](const Statement& statement) { text_ += reworded(statement) + '\n'; });
      return;
    }
    std::size_t copied = 0;
    const auto replace = [&](Span span, std::string_view with) {
      text_.append(text.substr(copied, span.offset - copied)).append(with);
      copied = span.offset + span.length;
    };
    parser::parse_statements(
        *sources_, file, reported_before_,
        [&](const Statement& statement) {
          if (statement.form == Statement::Form::Include) {
            replace(statement.extent, "");
            include(statement.subject);
          } else if (statement.form == Statement::Form::Component) {
            // Only a closing quote may have parted the name from its first attribute.
            const Span name = statement.subject.where;
            const bool is_glued = name.offset + name.length == statement.parts.front().where.offset;
            if (statement.subject.children.empty())
              replace(name, spelled(statement.subject.text) + (is_glued ? " " : ""));
            for (const Node& attribute : statement.parts) {
              const Node& law = attribute.children.front();
              if (law.form == Node::Form::Call && lower_case(law.text) == "table")
                replace(law.children.front().where, table_name(law.children.front()));
            }
          } else if (statement.form == Statement::Form::Gate || statement.form == Statement::Form::Top ||
                     setting_for(statement)) {
            replace(statement.extent,
                    comments_in(text.substr(statement.extent.offset, statement.extent.length)) +
                        reworded(statement));
          }
        },
        translation_.budget);
    text_ += text.substr(copied);
    if (!text_.ends_with('\n')) text_ += '\n';
  }

  void include(const Node& name) {
    const std::filesystem::path path = parser::path_from(*sources_, name.where, name.text);
    if (!included_.insert(parser::identity_of(path)).second) return;
    text_ += fmt::format("// From {}:\n", name.text);
    translate_file(parser::add_text(*sources_, path.string(), read_file(path, *sources_)));
  }

  [[nodiscard]] std::string table_name(const Node& name) const {
    const std::filesystem::path table =
        parser::identity_of(parser::path_from(*sources_, name.where, name.text));
    const std::filesystem::path folder = parser::identity_of(translation_.folder.value_or("."));
    if (parser::identity_of(folder / name.text) == table) return in_quotes(name.text);
    return in_quotes((translation_.folder ? table.lexically_proximate(folder) : table).string());
  }

  [[nodiscard]] const Setting* setting_for(const Statement& statement) const {
    const auto settings = translation_.choices.settings | std::views::reverse;
    const auto found = std::ranges::find(settings, statement.subject.text, &Setting::name);
    if (found == settings.end()) return nullptr;
    const auto parameter = std::ranges::find(families_.model().parameters, found->name, &Parameter::name);
    return statement.form == (parameter->is_of_event ? Statement::Form::Component : Statement::Form::Param)
               ? &*found
               : nullptr;
  }

  std::string reworded(const Statement& statement) {
    const Node& subject = statement.subject;
    if (statement.form == Statement::Form::Top) {
      has_top_ = true;
      return writer_.statement("toplevel ", translation_.choices.top.value_or(*parser::lower_term(
                                                subject, translation_.from, reported_before_)));
    }
    if (statement.form == Statement::Form::Gate) {
      return writer_.statement(
          parser::write_reference(subject.text, *parser::lower_declared(subject, reported_before_)) + " = ",
          *parser::lower_term(statement.parts.front(), translation_.from, reported_before_));
    }
    if (statement.form == Statement::Form::Label)
      return fmt::format("label {} = {};", spelled(subject.text), in_quotes(statement.parts.front().text));
    std::string text = (statement.form == Statement::Form::Param ? "param " : "") + spelled(subject.text);
    if (const Setting* setting = setting_for(statement)) {
      const std::string_view key = statement.form == Statement::Form::Param
                                       ? " = "
                                       : (statement.parts.front().text == "house" ? " house=" : " prob=");
      return fmt::format("{}{}{};", text, key, to_text(setting->value));
    }
    for (const Node& part : statement.parts) {
      text += part.form == Node::Form::Named
                  ? fmt::format(" {}={}", part.text,
                                to_text(parser::lower_expression(part.children.front(), reported_before_)))
                  : " = " + to_text(parser::lower_expression(part, reported_before_));
    }
    return text + ';';
  }

  const Translation& translation_;
  std::shared_ptr<Sources> sources_;
  Diagnostics reported_before_;
  Families families_;
  parser::GateWriter writer_;
  std::set<std::filesystem::path> included_;
  std::string text_;
  bool has_top_ = false;
};

}  // namespace

std::string translate(const Model& model, const Translation& translation) {
  if (!model.networks.empty()) {
    throw bad_input("a network has no other wording", "--to galileo or --to openpsa spells it out as a tree",
                    model.sources->locate(model.networks.front().where));
  }
  return Translator(model, translation).run();
}

}  // namespace failtime::formats

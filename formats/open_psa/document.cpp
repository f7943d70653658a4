#include "formats/open_psa/document.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "base/narrow.h"
#include "base/utf8.h"
#include "parser/text.h"

namespace failtime::formats::psa {
namespace {

struct Uncovered {
  std::string_view part, what;
};

constexpr std::array kUncovered =
    std::to_array<Uncovered>({{"event-tree", "event trees"},
                              {"initiating-event", "event trees"},
                              {"functional-event", "event trees"},
                              {"define-rule", "event trees"},
                              {"consequence", "event trees"},
                              {"substitution", "substitutions"},
                              {"alignment", "alignments"},
                              {"extern", "external code"},
                              {"include", "files that include others; name them all on the command line"}});

/// No fault tree depends on these.
bool belongs_to_event_trees(std::string_view kind) {
  constexpr std::array kKinds = {"define-initiating-event", "define-initiating-event-group",
                                 "define-event-tree",       "define-rule",
                                 "define-consequence",      "define-consequence-group"};
  return std::ranges::count(kKinds, kind) > 0;
}

bool is_text(pugi::xml_node node) {
  return node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata;
}

/// Nothing inside these is read.
bool is_opaque(std::string_view kind) {
  constexpr std::array kKinds = {"label", "attributes", "float",     "int",
                                 "bool",  "constant",   "parameter", "system-mission-time"};
  return std::ranges::count(kKinds, kind) > 0 || belongs_to_event_trees(kind);
}

bool repeats_attribute(pugi::xml_node node) {
  std::vector<std::string_view> names;
  for (const pugi::xml_attribute attribute : node.attributes()) names.emplace_back(attribute.name());
  std::ranges::sort(names);
  return std::ranges::adjacent_find(names) != names.end();
}

/// References such as &#x301; may have hidden what is not plain. It finds nothing, and so visits every node.
bool make_values_plain(pugi::xml_node node) {
  for (pugi::xml_attribute attribute : node.attributes())
    attribute.set_value(parser::as_plain_text(attribute.value()).c_str());
  return false;
}

}  // namespace

std::string_view Tag::attribute(const char* name) const {
  std::string_view value = node.attribute(name).value();
  value.remove_prefix(std::min(value.find_first_not_of(' '), value.size()));
  return value.substr(0, value.find_last_not_of(' ') + 1);
}

Span Tag::where() const {
  return {file, static_cast<std::uint32_t>(node.offset_debug()),
          narrow(std::max<std::size_t>(kind().size(), 1))};
}

std::string Tag::label() const {
  std::string text;
  for (const pugi::xml_node piece : node.child("label").children()) text += piece.value();
  std::istringstream words(text);
  std::string line;
  for (std::string word; words >> word;) line += (line.empty() ? "" : " ") + word;
  return printable_line(parser::as_plain_text(line));
}

std::vector<Tag> Tag::children() const {
  std::vector<Tag> tags;
  for (const pugi::xml_node child : node.children()) {
    const Tag tag = {child, file};
    if (!is_text(child) && tag.kind() != "label" && tag.kind() != "attributes") tags.push_back(tag);
  }
  return tags;
}

Document::Document(const Sources& sources, std::uint32_t file_count, Diagnostics& diagnostics)
    : sources_(sources), diagnostics_(diagnostics) {
  for (std::uint32_t file = 0; file < file_count; ++file) load(sources.text(file), file);
}

void Document::fail(Span where, std::string message, std::string hint) {
  diagnostics_.error(where, std::move(message), std::move(hint));
  is_complete_ = false;
}

void Document::reject(const Tag& tag, std::string_view expected) {
  const auto* known = std::ranges::find_if(kUncovered, [&](const Uncovered& each) {
    return tag.kind().find(each.part) != std::string_view::npos;
  });
  if (known != kUncovered.end()) {
    fail(tag.where(), fmt::format("<{}> is not supported", tag.kind()),
         fmt::format("failtime reads fault trees, but not {}", known->what));
  } else {
    fail(tag.where(), fmt::format("<{}> has no meaning here", tag.kind()),
         fmt::format("{} is expected", expected));
  }
}

/// The library expands no entities and fetches nothing, so a file that declares some would be misread.
void Document::load(std::string_view text, std::uint32_t file) {
  pugi::xml_document& document = documents_.emplace_back();
  const pugi::xml_parse_result result = document.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  if (!result) {
    fail({file, static_cast<std::uint32_t>(result.offset), 1}, "this is not valid XML",
         lower_case(result.description()));
    return;
  }
  if (const pugi::xml_node node = document.find_node(repeats_attribute)) {
    fail(Tag{node, file}.where(), "this is not valid XML", "an attribute is given twice");
    return;
  }
  if (text.find("&#") != std::string_view::npos) document.find_node(make_values_plain);
  for (const Tag& tag : Tag{document, file}.children()) {
    if (tag.node.type() == pugi::node_doctype) {
      if (std::string_view(tag.node.value()).find('[') != std::string_view::npos)
        fail(tag.where(), "entities and other declarations are not supported", "write their text in place");
    } else if (tag.kind() == "opsa-mef" || tag.kind() == "open-psa") {  // The second is XFTA's.
      reject_stray_text(tag.node, file);
      enter(tag, paths_.emplace_back(), false, 0);
    } else {
      reject(tag, "<opsa-mef>, the root of an Open-PSA model,");
    }
  }
}

void Document::reject_stray_text(pugi::xml_node root, std::uint32_t file) {
  for (std::vector<pugi::xml_node> open = {root}; !open.empty();) {
    const pugi::xml_node parent = open.back();
    open.pop_back();
    for (const pugi::xml_node child : parent.children()) {
      if (!is_text(child)) {
        if (!is_opaque(child.name())) open.push_back(child);
        continue;
      }
      auto offset = static_cast<std::size_t>(child.offset_debug());
      offset = std::min(sources_.text(file).find_first_not_of(" \t\r\n", offset), sources_.text(file).size());
      fail({file, narrow(offset), 1}, fmt::format("text has no meaning inside <{}>", parent.name()),
           "remove it, or put it in a <label>");
    }
  }
}

bool Document::has_private_role(const Tag& tag, bool inherited) {
  const std::string_view role = tag.attribute("role");
  if (!role.empty() && role != "private" && role != "public")
    fail(tag.where(), fmt::format("'{}' is not a role", role), "use private or public");
  return role.empty() ? inherited : role == "private";
}

void Document::enter(const Tag& container, const std::string& path, bool is_private, std::size_t depth) {
  if (depth > kDeepestElement) {
    fail(container.where(), "components nest too deep", "put some side by side");
    return;
  }
  for (const Tag& tag : container.children()) {
    const std::string_view kind = tag.kind();
    if (kind == "model-data") {
      enter(tag, path, false, depth + 1);
    } else if (kind == "define-fault-tree" || kind == "define-component") {
      enter(tag, paths_.emplace_back(fmt::format("{}{}.", path, tag.attribute("name"))),
            has_private_role(tag, is_private), depth + 1);
    } else if (kind == "define-gate" || kind == "define-basic-event" || kind == "define-house-event" ||
               kind == "define-parameter") {
      define(tag, kind.substr(kind.find('-') + 1), path, has_private_role(tag, is_private));
    } else if (kind == "define-CCF-group") {
      for (const Tag& member : Tag{tag.node.child("members"), tag.file}.children())
        define(member, "basic-event", path, is_private);
      entities_.push_back(
          {tag, "group", (is_private ? path : "") + std::string(tag.attribute("name")), &path});
    } else if (belongs_to_event_trees(kind)) {
      if (!std::exchange(has_event_trees_, true))
        diagnostics_.warning(tag.where(),
                             "event trees are not quantified; a result is that of one fault tree",
                             "choose its gate with --top");
    } else {
      reject(tag, "a definition");
    }
  }
}

void Document::define(const Tag& tag, std::string_view kind, const std::string& path, bool is_private) {
  const std::string name(tag.attribute("name"));
  if (name.empty() || name.find_first_of("\r\n") != std::string::npos) {
    fail(tag.where(), "this has no name", "give it the attribute name");
    return;
  }
  Entity& entity = entities_.emplace_back(Entity{tag, kind, is_private ? path + name : name, &path});
  std::unordered_map<std::string, Entity*>& table = kind == "parameter" ? parameters_ : events_;
  const bool is_new = table.emplace(entity.name, &entity).second;
  if (is_new && (is_private || path.empty() || table.emplace(path + name, &entity).second)) return;
  fail(tag.where(), fmt::format("'{}' is defined twice", entity.name),
       "rename one, or make them private in different components");
}

Entity* Document::find(std::string_view reference, const std::string& container, std::string_view kind) {
  const std::unordered_map<std::string, Entity*>& table = kind == "parameter" ? parameters_ : events_;
  const auto look_up = [&](const std::string& name) {
    const auto found = table.find(name);
    return found == table.end() ? nullptr : found->second;
  };
  Entity* const local = look_up(container + std::string(reference));
  if (local && (kind.empty() || local->kind == kind)) return local;
  Entity* const global = look_up(std::string(reference));
  return global && (!local || global->kind == kind) ? global : local;
}

}  // namespace failtime::formats::psa

#pragma once

#include <deque>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "parser/syntax.h"

namespace failtime::formats::psa {

/// An XML element with its place.
struct Tag {
  pugi::xml_node node;
  std::uint32_t file;

  [[nodiscard]] std::string_view kind() const { return node.name(); }
  [[nodiscard]] std::string_view attribute(const char* name) const;
  [[nodiscard]] Span where() const;
  /// The text of its <label>, in one line.
  [[nodiscard]] std::string label() const;
  /// Its elements, without the labels and attributes that any element may have.
  [[nodiscard]] std::vector<Tag> children() const;
};

/// An event, a parameter or a common-cause group.
struct Entity {
  Tag tag;
  std::string_view kind;  ///< As a reference spells it: gate, basic-event, house-event, parameter; or group.
  std::string name;       ///< A private one goes by its whole path.
  const std::string* container;
  bool is_listed = false;
};

/// The definitions of some files, by the names that references may use.
class Document {
 public:
  Document(const Sources& sources, std::uint32_t file_count, Diagnostics& diagnostics);

  [[nodiscard]] std::deque<Entity>& entities() { return entities_; }
  /// Null if there is none. What lies in the same container comes first, unless only the other is of the
  /// wanted kind. Without a kind, any event is wanted.
  [[nodiscard]] Entity* find(std::string_view reference, const std::string& container, std::string_view kind);
  [[nodiscard]] bool is_complete() const { return is_complete_; }

  void fail(Span where, std::string message, std::string hint);
  /// For an element that has no place here: one that the format knows is refused by name.
  void reject(const Tag& tag, std::string_view expected);

 private:
  void load(std::string_view text, std::uint32_t file);
  void enter(const Tag& container, const std::string& path, bool is_private, std::size_t depth);
  void reject_stray_text(pugi::xml_node root, std::uint32_t file);
  [[nodiscard]] bool has_private_role(const Tag& tag, bool inherited);
  void define(const Tag& tag, std::string_view kind, const std::string& path, bool is_private);

  const Sources& sources_;
  Diagnostics& diagnostics_;
  std::deque<pugi::xml_document> documents_;
  std::deque<std::string> paths_;
  std::deque<Entity> entities_;
  std::unordered_map<std::string, Entity*> events_, parameters_;
  bool is_complete_ = true, has_event_trees_ = false;
};

constexpr std::size_t kDeepestElement = 200;

}  // namespace failtime::formats::psa

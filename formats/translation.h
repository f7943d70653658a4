#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "core/elaborate/instantiate.h"
#include "parser/vocabulary.h"

namespace failtime::formats {

struct Translation {
  const parser::Vocabulary &from, &to;
  const Choices& choices;
  bool without_spares;
  /// Where the text will lie, which the names of tables depend on; none if that is not known.
  std::optional<std::filesystem::path> folder;
  const Budget& budget;
};

/// The text of a model that has no mistakes, with its gates in other words and its includes in place.
/// Comments, layout and all other statements stay as they are.
[[nodiscard]] std::string translate(const Model& model, const Translation& translation);

}  // namespace failtime::formats

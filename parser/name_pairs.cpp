#include "parser/name_pairs.h"

#include <algorithm>

#include "base/narrow.h"
#include "parser/recognizer.h"

namespace failtime::parser {
namespace {

std::size_t separator_length(std::string_view text) {
  if (text.starts_with("->") || text.starts_with("=>")) return 2;
  return std::string_view(" \t,;=:").find(text.front()) == std::string_view::npos ? 0 : 1;
}

/// A name in quotes, or a run of other characters; commas and spaces between brackets belong to it.
std::size_t name_length(std::string_view text) {
  std::size_t length = 0;
  if (text.front() == '"') {
    for (length = 1; length < text.size() && text[length] != '"';) length += text[length] == '\\' ? 2U : 1U;
    return std::min(length + 1, text.size());
  }
  for (bool in_brackets = false;
       length < text.size() && (in_brackets || separator_length(text.substr(length)) == 0); ++length)
    in_brackets = text[length] == '[' || (in_brackets && text[length] != ']');
  return length;
}

}  // namespace

std::vector<std::array<syntax::Node, 2>> read_name_pairs(const Sources& sources, std::uint32_t file,
                                                         Diagnostics& diagnostics) {
  const std::string_view text = sources.text(file);
  std::vector<std::array<syntax::Node, 2>> pairs;
  for (std::string_view rest = text; !rest.empty();) {
    std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    std::vector<syntax::Node> names;
    while (!line.empty() && !line.starts_with('#') && !line.starts_with("//")) {
      const std::size_t gap = separator_length(line);
      const std::string_view piece = line.substr(0, gap > 0 ? gap : name_length(line));
      line.remove_prefix(piece.size());
      if (gap > 0) continue;
      std::string name = unquoted(piece);
      if (!piece.starts_with('"')) std::erase(name, ' ');
      names.push_back(
          {syntax::Node::Form::Name,
           std::move(name),
           {file, narrow(static_cast<std::size_t>(piece.data() - text.data())), narrow(piece.size())}});
    }
    if (names.size() == 2) {
      pairs.push_back({names[0], names[1]});
    } else if (!names.empty()) {
      diagnostics.error(names.back().where, "a line of a map needs two names",
                        "write the name in the first model, then that in the second; put a name with spaces "
                        "in double quotes");
    }
  }
  return pairs;
}

}  // namespace failtime::parser

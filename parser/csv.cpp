#include "parser/csv.h"

#include <algorithm>

#include "core/narrow.h"

namespace failtime::parser {
namespace {

char separator_of(std::string_view line) {
  std::string bare;
  for (bool is_quoted = false; const char letter : line) {
    is_quoted = is_quoted != (letter == '"');
    if (!is_quoted) bare += letter;
  }
  bare.erase(bare.find_last_not_of(" \t") + 1);
  for (const char separator : {';', ',', '\t'}) {
    if (bare.find(separator) != std::string::npos) return separator;
  }
  return ' ';
}

/// Returns false if a quote is left open.
bool split_line(std::string_view line, Span where, char separator, CsvRow& row) {
  const auto is_blank = [&](char letter) { return letter == ' ' || (letter == '\t' && separator != '\t'); };
  const auto separates = [&](char letter) {
    return separator == ' ' ? is_blank(letter) : letter == separator;
  };
  for (std::size_t at = 0; at <= line.size(); ++at) {
    while (at < line.size() && is_blank(line[at])) ++at;
    const std::size_t start = at;
    std::string text;
    bool is_quoted = false;
    for (; at < line.size() && (is_quoted || !separates(line[at])); ++at) {
      if (line[at] != '"') {
        text += line[at];
      } else if (is_quoted && line.substr(at).starts_with("\"\"")) {
        text += line[at++];
      } else {
        is_quoted = !is_quoted;
      }
    }
    if (is_quoted) return false;
    text.erase(text.find_last_not_of(" \t") + 1);
    row.push_back({std::move(text), {where.file, narrow(where.offset + start), narrow(at - start)}});
  }
  while (!row.empty() && row.back().text.empty()) row.pop_back();
  return true;
}

}  // namespace

std::vector<CsvRow> read_csv(const Sources& sources, std::uint32_t file, Diagnostics& diagnostics) {
  const std::string_view text = sources.text(file);
  std::vector<CsvRow> rows;
  char separator = 0;
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view line = text.substr(at, text.find_first_of("\r\n", at) - at);
    const Span where = {file, narrow(at), narrow(line.size())};
    at += line.size() + 1;
    if (line.find_first_not_of(" \t,;") == std::string_view::npos || line.starts_with('#')) continue;
    if (separator == 0) separator = separator_of(line);
    if (CsvRow row; !split_line(line, where, separator, row)) {
      diagnostics.error(where, "a quote is not closed on this line", "add the closing '\"'");
    } else if (!row.empty()) {
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

}  // namespace failtime::parser

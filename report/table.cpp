#include "report/table.h"

#include <algorithm>

#include "base/utf8.h"

namespace failtime::report {

std::string to_columns(const Table& table) {
  std::vector<std::size_t> widths;
  for (const auto& row : table) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], count_characters(row[i]));
  }
  std::string text;
  for (const auto& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i)
      text.append(row[i]).append(widths[i] + 2 - count_characters(row[i]), ' ');
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return printable(text);
}

std::string to_text(const Passage& passage) {
  return (passage.table.empty() ? "" : to_columns(passage.table) + '\n') + passage.remarks;
}

std::string to_csv(const Table& table) {
  std::string text;
  for (const auto& row : table) {
    for (const std::string& cell : row) {
      // Spreadsheets also split at semicolons and tabs.
      if (cell.find_first_of(",;\t\"\r\n") != std::string::npos) {
        text += '"';
        for (const char letter : cell) text.append(letter == '"' ? 2 : 1, letter);
        text += '"';
      } else {
        text += cell;
      }
      text += &cell == &row.back() ? '\n' : ',';
    }
  }
  return text;
}

std::string as_csv_text(std::string_view name) {
  const std::size_t sign = name.find_first_of("=+-@\t\r");
  return (sign != std::string_view::npos && sign == name.find_first_not_of(' ') ? "'" : "") +
         valid_utf8(name);
}

std::string printable(std::string_view text) {
  std::string safe(text);
  const auto is_control = [](char byte) {
    return (static_cast<unsigned char>(byte) < ' ' && byte != '\n' && byte != '\t') || byte == '\x7F';
  };
  std::ranges::replace_if(safe, is_control, '?');
  return safe;
}

}  // namespace failtime::report

#include "parser/life_table.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/spelling.h"

namespace failtime::parser {
namespace {

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kPadding = " \t\"";
  text.remove_prefix(std::min(text.find_first_not_of(kPadding), text.size()));
  return text.substr(0, text.find_last_not_of(kPadding) + 1);
}

std::optional<Number> number_in(std::string_view cell) {
  try {
    return Number::parse(cell);
  } catch (const std::domain_error&) {
    return std::nullopt;
  }
}

class TableReader {
 public:
  TableReader(std::string_view text, std::uint32_t file, Diagnostics& diagnostics)
      : text_(text), file_(file), diagnostics_(diagnostics) {}

  std::optional<law::Table> run() && {
    for (std::string_view rest = text_; !rest.empty();) {
      const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      if (!trimmed(line).empty() && !line.starts_with('#')) read_line(line);
    }
    if (whole_ && (table_.rows.empty() || table_.rows.back().time == 0)) {
      fail(text_.substr(0, 0), "the table has no row with a time above 0", "add rows of time,probability");
    }
    if (!whole_) return std::nullopt;
    if (table_.rows.front().time > 0) table_.rows.insert(table_.rows.begin(), law::Table::Row{});
    return std::move(table_);
  }

 private:
  void fail(std::string_view at, std::string message, std::string hint) {
    diagnostics_.error(
        {file_, static_cast<std::uint32_t>(at.data() - text_.data()), static_cast<std::uint32_t>(at.size())},
        std::move(message), std::move(hint));
    whole_ = false;
  }

  void read_header(std::string_view cell) {
    const std::string title = lower_case(cell);
    const auto has = [&](std::initializer_list<std::string_view> words) {
      return std::ranges::any_of(
          words, [&](std::string_view word) { return title.find(word) != std::string::npos; });
    };
    gives_survival_ = has({"reliab", "surviv", "r(t)", "s(t)"}) && !has({"unreliab"});
    const bool gives_failure =
        has({"fail", "unreliab", "cdf", "f(t)"}) || (has({"prob"}) && !gives_survival_);
    if (gives_survival_ == gives_failure || has({"rate", "hazard", "density", "1-", "1 -"})) {
      fail(cell, fmt::format("it is not clear what the column '{}' holds", cell),
           "call it 'failed' for the probability of having failed by then, or 'reliability'");
    }
  }

  void read_line(std::string_view line) {
    const bool is_first = !std::exchange(started_, true);
    if (std::ranges::count(line, ',') != 1) {
      fail(line, "a row needs two cells with a comma between them",
           "write time,probability, with decimal points");
      return;
    }
    const std::string_view time_cell = trimmed(line.substr(0, line.find(',')));
    const std::string_view value_cell = trimmed(line.substr(line.find(',') + 1));
    const std::optional<Number> time = number_in(time_cell);
    const std::optional<Number> value = number_in(value_cell);
    if (is_first && !time && !value) {
      read_header(value_cell);
    } else if (!time || !value) {
      fail(time ? value_cell : time_cell, fmt::format("'{}' is not a number", time ? value_cell : time_cell),
           "only the first row may be a header");
    } else if (*value < 0 || *value > 1) {
      fail(value_cell, "the probability is outside 0 to 1", "write a fraction, not a percentage");
    } else {
      add({*time, gives_survival_ ? 1 - *value : *value}, time_cell, value_cell);
    }
  }

  void add(const law::Table::Row& row, std::string_view time_cell, std::string_view value_cell) {
    if (row.time < 0 || (!table_.rows.empty() && row.time <= table_.rows.back().time)) {
      fail(time_cell, "times must rise from row to row, from 0 or more",
           "sort the rows, and give each time once");
    } else if (!table_.rows.empty() && row.failed < table_.rows.back().failed) {
      fail(value_cell, "the probability of having failed falls in this row",
           "the values are cumulative; for reliabilities, begin with the header time,reliability");
    }
    table_.rows.push_back(row);
  }

  std::string_view text_;
  std::uint32_t file_;
  Diagnostics& diagnostics_;
  law::Table table_;
  bool started_ = false, gives_survival_ = false, whole_ = true;
};

}  // namespace

std::optional<law::Table> read_life_table(const Sources& sources, std::uint32_t file,
                                          Diagnostics& diagnostics) {
  return TableReader(sources.text(file), file, diagnostics).run();
}

}  // namespace failtime::parser

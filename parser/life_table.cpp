#include "parser/life_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/spelling.h"
#include "parser/csv.h"

namespace failtime::parser {
namespace {

std::optional<Rational> number_in(std::string_view cell) {
  try {
    return Rational::parse(cell);
  } catch (const std::domain_error&) {
    return std::nullopt;
  }
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words(1);
  for (const char letter : lower_case(text)) {
    if (std::string_view(" _.()[]").find(letter) == std::string_view::npos) {
      words.back() += letter;
    } else {
      words.emplace_back();
    }
  }
  std::erase(words, "");
  return words;
}

class TableReader {
 public:
  explicit TableReader(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  std::optional<law::Table> run(Csv csv, std::uint32_t file) && {
    const std::span<CsvRow> rows = read_head(csv.rows);
    if (!csv.is_whole ||
        !settle_decimal_sign(std::array{column_of(rows, 0), column_of(rows, 1)}, csv.separator, diagnostics_))
      return std::nullopt;
    for (const CsvRow& row : rows) read_row(row);
    if (whole_ && (table_.rows.empty() || table_.rows.back().time == 0))
      fail({"", {file}}, "the table has no row with a time above 0", "add rows of time,probability");
    if (!whole_) return std::nullopt;
    if (table_.rows.front().time > 0) table_.rows.insert(table_.rows.begin(), law::Table::Row{});
    return std::move(table_);
  }

 private:
  void fail(const Cell& at, std::string message, std::string hint) {
    diagnostics_.error(at.where, std::move(message), std::move(hint));
    whole_ = false;
  }

  /// The header is the last row of words before the numbers, and what stands above it is a title. Returns the
  /// rows that follow.
  std::span<CsvRow> read_head(std::span<CsvRow> rows) {
    const auto is_of_words = [](const CsvRow& row) {
      return std::ranges::none_of(row, is_numeral, &Cell::text);
    };
    const auto is_data = [](const CsvRow& row) {
      return row.size() > 1 && std::ranges::all_of(row, is_numeral, &Cell::text);
    };
    auto end = std::ranges::find_if(rows, is_data);
    while (end != rows.begin() && !is_of_words(*(end - 1))) --end;
    if (end == rows.begin()) return rows;
    const CsvRow& header = *(end - 1);
    if (header.size() == 2) {
      read_header(header.back());
    } else {
      fail(header.front(), "it is not clear what the columns hold",
           "use two columns, under the header time,failed or time,reliability");
    }
    return {end, rows.end()};
  }

  /// Any word that is not known could turn the meaning, as in "not failed" or "failures per hour".
  void read_header(const Cell& cell) {
    const std::vector<std::string> words = words_of(cell.text);
    const auto count = [&](std::initializer_list<std::string_view> known) {
      return std::ranges::count_if(
          words, [&](const std::string& word) { return std::ranges::count(known, word) > 0; });
    };
    const auto of_survival = count({"reliability", "survival", "surviving", "survived", "r", "s"});
    const auto of_failure = count({"failed", "failure", "failing", "fail", "unreliability", "cdf", "f", "q"});
    const auto of_either = count({"probability", "prob", "p"});
    const auto idle = count(
        {"t", "of", "the", "by", "then", "having", "cumulative", "cum", "fraction", "share", "function"});
    gives_survival_ = of_survival > 0;
    if (of_survival + of_failure + of_either + idle < std::ssize(words) ||
        (of_survival > 0 ? of_failure > 0 : of_failure + of_either == 0)) {
      fail(cell, fmt::format("it is not clear what the column '{}' holds", cell.text),
           "call it 'failed' for the probability of having failed by then, or 'reliability', and write "
           "fractions");
    }
  }

  void read_row(const CsvRow& row) {
    if (row.size() != 2) {
      fail(row.front(), fmt::format("a row needs two cells, but this has {}", row.size()),
           "write time,probability; with decimal commas, separate the two by a semicolon");
      return;
    }
    const std::optional<Rational> time = number_in(row[0].text);
    const std::optional<Rational> value = number_in(row[1].text);
    if (!time || !value) {
      const Cell& wrong = row[time ? 1 : 0];
      fail(wrong, fmt::format("'{}' is not a number", wrong.text),
           "write plain numbers; a header must stand above all of them");
    } else if (*value < 0 || *value > 1) {
      fail(row[1], "the probability is outside 0 to 1", "write a fraction, not a percentage");
    } else {
      add({*time, gives_survival_ ? 1 - *value : *value}, row[0], row[1]);
    }
  }

  void add(const law::Table::Row& row, const Cell& time_cell, const Cell& value_cell) {
    if (row.time < 0 || (!table_.rows.empty() && row.time <= table_.rows.back().time)) {
      fail(time_cell, "times must rise from row to row, from 0 or more",
           "sort the rows, and give each time once");
    } else if (!table_.rows.empty() && row.failed < table_.rows.back().failed) {
      fail(value_cell, "the probability of having failed falls in this row",
           "the values are cumulative; for reliabilities, begin with the header time,reliability");
    }
    table_.rows.push_back(row);
  }

  Diagnostics& diagnostics_;
  law::Table table_;
  bool gives_survival_ = false, whole_ = true;
};

}  // namespace

std::optional<law::Table> read_life_table(const Sources& sources, std::uint32_t file,
                                          Diagnostics& diagnostics) {
  return TableReader(diagnostics).run(read_csv(sources, file, diagnostics), file);
}

}  // namespace failtime::parser

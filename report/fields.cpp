#include "report/fields.h"

#include <algorithm>

namespace failtime::report {
namespace {

using eval::Column;
using eval::Measure;
using eval::RangeKind;

std::optional<eval::Value> end_of(const Column& column, std::size_t row, End end) {
  if (column.cells.empty()) return std::nullopt;
  return end == End::Worst ? column.cells[row].ends.worst : column.cells[row].ends.best;
}

/// Near 1, the interval of the unreliability says nothing that a table could show.
bool are_limits_for_people(const Column& column) {
  if (column.measure != Measure::Reliability) return column.measure != Measure::Availability;
  return std::ranges::any_of(column.cells, [](const eval::Figure& cell) { return cell.upper < 1e-4; });
}

void add_column(std::vector<Field>& fields, const Column& column, std::size_t row, bool is_sampled) {
  const std::string key(info_of(column.measure).key);
  fields.push_back({key, column.range == RangeKind::Bounds ? std::nullopt : end_of(column, row, End::Worst)});
  if (!is_sampled) return;
  const std::string prefix = column.measure == Measure::Unreliability ? "" : key + '_';
  const bool is_for_people = are_limits_for_people(column);
  fields.push_back({prefix + "lower", column.cells[row].lower, is_for_people});
  fields.push_back({prefix + "upper", column.cells[row].upper, is_for_people});
}

}  // namespace

void Ranges::widen_for(const eval::ResultTable& results) {
  for (const Column& column : results.over_time) over_time = std::max(over_time, column.range);
  for (const Column& column : results.overall) mttf = std::max(mttf, column.range);
}

std::vector<Field> fields_at(const eval::ResultTable& results, std::size_t time, const Ranges& ranges) {
  const bool is_sampled = results.how.sampling.has_value();
  std::vector<Field> fields;
  for (const Column& column : results.over_time) {
    add_column(fields, column, time, is_sampled);
    if (column.measure != Measure::Unreliability) continue;
    if (ranges.over_time == RangeKind::Order) {
      fields.push_back({"reliability_max", end_of(results.over_time.front(), time, End::Best), !is_sampled});
      fields.push_back({"unreliability_min", end_of(column, time, End::Best)});
    } else if (ranges.over_time == RangeKind::Bounds) {
      fields.push_back({"lower", end_of(column, time, End::Best)});
      fields.push_back({"upper", end_of(column, time, End::Worst)});
    }
  }
  return fields;
}

std::vector<Field> overall_fields(const eval::ResultTable& results, const Ranges& ranges,
                                  bool with_long_run) {
  std::vector<Field> fields;
  for (const Column& column : results.overall) {
    if (with_long_run || column.measure == Measure::Mttf)
      add_column(fields, column, 0, results.how.sampling.has_value());
  }
  const Column* mttf = find_column(results.overall, Measure::Mttf);
  if (mttf && ranges.mttf == RangeKind::Order) fields.push_back({"mttf_max", end_of(*mttf, 0, End::Best)});
  if (mttf && ranges.mttf == RangeKind::Bounds) {
    fields.push_back({"mttf_lower", end_of(*mttf, 0, End::Worst)});
    fields.push_back({"mttf_upper", end_of(*mttf, 0, End::Best)});
  }
  return fields;
}

}  // namespace failtime::report

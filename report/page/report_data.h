#pragma once

#include "analysis/cuts/cut_sets.h"
#include "analysis/life.h"
#include "equiv/verdict.h"
#include "report/importance.h"
#include "report/plots.h"

// The results that a report shows.

namespace failtime::report::page {

/// A result, or why there is none. With neither, it does not apply.
template <class T>
struct Finding {
  std::optional<T> result{};
  std::string obstacle{};
};

struct SourceFile {
  std::string name, sha256;
  bool is_on_disk;  ///< If not, the checksum is of the text as it was read.
};

struct ParameterRow {
  std::string name, value, origin;
};

struct Life {
  eval::Ends<eval::Quantile> b10;
  eval::RangeKind spread;
};

struct CutList {
  eval::CutRequest request;
  eval::CutSets found;
};

struct Chapter {
  std::string name, label, top;
  bool is_tree = true, is_without_spares = false, has_repair = false, can_recover = false;
  std::size_t components = 0, gates = 0;
  std::vector<SourceFile> files;
  std::vector<ParameterRow> parameters;
  std::vector<std::string> warnings;
  std::optional<eval::Time> time;  ///< None for a model without time.
  Finding<eval::ResultTable> at_time, at_time_without_spares, table, mean, mean_without_spares, long_run;
  Finding<Life> life;
  Finding<drawing::Scene> diagram;
  Finding<Tracing> curves, early_curves, unavailability;
  Finding<CutList> cut_sets;
  Finding<Ranking> ranking;
};

struct Pairing {
  std::string first, second;
  Finding<equiv::Comparison> comparison{};
  Finding<drawing::Scene> picture{};
};

struct ReportData {
  std::string title, time_unit, version;
  std::vector<Chapter> chapters{};
  std::vector<Pairing> pairings{};
  Finding<Tracing> all_curves{};
};

[[nodiscard]] std::string write_page(const ReportData& data);

}  // namespace failtime::report::page

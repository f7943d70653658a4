#pragma once

#include <array>
#include <optional>
#include <string>

#include "analysis/importance/importance.h"
#include "report/chart/chart.h"
#include "report/format.h"
#include "report/table.h"

namespace failtime::report {

struct ImportanceMeasure {
  std::string_view key, title;
  std::optional<eval::Estimate> (*value)(const eval::Importance::Component&);
};

template <auto Member>
std::optional<eval::Estimate> importance_field(const eval::Importance::Component& component) {
  return component.*Member;
}

/// In the order of `api::RankBy`, and of the columns of a CSV file.
inline constexpr std::array kImportanceMeasures = std::to_array<ImportanceMeasure>({
    {"birnbaum", "Birnbaum importance", importance_field<&eval::Importance::Component::birnbaum>},
    {"criticality", "Criticality importance", importance_field<&eval::Importance::Component::criticality>},
    {"fussell_vesely", "Diagnostic importance if always active",
     importance_field<&eval::Importance::Component::fussell_vesely>},
    {"raw", "Risk achievement worth", importance_field<&eval::Importance::Component::achievement>},
    {"rrw", "Risk reduction worth", importance_field<&eval::Importance::Component::reduction>},
    {"fv", "Fussell-Vesely importance", importance_field<&eval::Importance::Component::fv>},
    {"diagnostic", "Diagnostic importance", importance_field<&eval::Importance::Component::diagnostic>},
});

struct Ranking {
  eval::Importance importance;
  std::optional<eval::Time> time;  ///< None for a model without time.
  ImportanceMeasure measure;
  std::size_t components;  ///< Before the limit.
};

/// The power of ten that it is below in size, if not even one digit of it is sure.
[[nodiscard]] std::optional<std::int64_t> ceiling_of(const eval::Estimate& estimate);

/// Why some measures are missing.
[[nodiscard]] std::vector<std::string> notes_on(const eval::Importance& importance);

/// The most important first; equal ones by name, and last those without a value. Throws an `EngineError` if
/// none has one.
[[nodiscard]] Ranking rank(eval::Importance importance, std::optional<eval::Time> time,
                           const ImportanceMeasure& measure, std::size_t limit);

[[nodiscard]] std::string write_ranking(const Ranking& ranking, const Style& style);
[[nodiscard]] Passage describe_ranking(const Ranking& ranking, const Style& style);
[[nodiscard]] BarChart chart_of_ranking(const Ranking& ranking, std::size_t most_bars,
                                        const std::string& title, bool logarithmic);

}  // namespace failtime::report

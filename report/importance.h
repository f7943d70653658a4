#pragma once

#include <array>
#include <optional>
#include <string>

#include "eval/importance/importance.h"
#include "report/chart/chart.h"
#include "report/format.h"
#include "report/table.h"

namespace failtime::report {

struct ImportanceMeasure {
  std::string_view key, title;
  eval::Estimate eval::Importance::Component::* value;
};

inline constexpr std::array kImportanceMeasures = std::to_array<ImportanceMeasure>({
    {"birnbaum", "Birnbaum importance", &eval::Importance::Component::birnbaum},
    {"criticality", "Criticality importance", &eval::Importance::Component::criticality},
    {"fussell_vesely", "Fussell-Vesely importance", &eval::Importance::Component::fussell_vesely},
    {"raw", "Risk achievement worth", &eval::Importance::Component::achievement},
    {"rrw", "Risk reduction worth", &eval::Importance::Component::reduction},
});

struct Ranking {
  eval::Importance importance;
  std::optional<eval::Time> time;  ///< None for a model without time.
  ImportanceMeasure measure;
  std::size_t components;  ///< Before the limit.
};

/// The power of ten that it is below in size, if not even one digit of it is sure.
[[nodiscard]] std::optional<std::int64_t> ceiling_of(const eval::Estimate& estimate);

/// The most important first; equal ones by name.
[[nodiscard]] Ranking rank(eval::Importance importance, std::optional<eval::Time> time,
                           const ImportanceMeasure& measure, std::size_t limit);

[[nodiscard]] std::string write_ranking(const Ranking& ranking, const Style& style);
[[nodiscard]] Passage describe_ranking(const Ranking& ranking, const Style& style);
[[nodiscard]] BarChart chart_of_ranking(const Ranking& ranking, std::size_t most_bars,
                                        const std::string& title, bool logarithmic);

}  // namespace failtime::report

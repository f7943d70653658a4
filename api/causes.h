#pragma once

#include "analysis/cuts/cut_sets.h"
#include "api/moment.h"
#include "report/importance.h"

namespace failtime::api {

struct detail::CutSetsData {
  eval::CutRequest request;
  eval::CutSets found;
};

struct detail::RankingData {
  report::Ranking ranking;
  std::size_t bars;
};

/// `system` is that of the file.
[[nodiscard]] detail::CutSetsData list_sets(const System& system, const formats::ModelFile& file,
                                            const CutSetOptions& options, const Job& job);

[[nodiscard]] eval::Importance importance_of(const System& system, const eval::Time& time,
                                             eval::ImportanceEffort effort, const Job& job);
[[nodiscard]] report::Ranking ranking_of(eval::Importance importance, const System& system,
                                         const eval::Time& time, const RankingOptions& options);

}  // namespace failtime::api

#pragma once

#include "api/moment.h"
#include "eval/cuts/cut_sets.h"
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

}  // namespace failtime::api

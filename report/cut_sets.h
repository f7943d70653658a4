#pragma once

#include <string>

#include "analysis/cuts/cut_sets.h"
#include "report/format.h"
#include "report/table.h"

namespace failtime::report {

[[nodiscard]] Passage describe_cut_sets(const eval::CutSets& found, const eval::CutRequest& request,
                                        const Style& style);
[[nodiscard]] std::string write_cut_sets(const eval::CutSets& found, const eval::CutRequest& request,
                                         const Style& style);

}  // namespace failtime::report

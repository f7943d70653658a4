#pragma once

#include <string>

#include "eval/cuts/cut_sets.h"
#include "report/format.h"

namespace failtime::report {

[[nodiscard]] std::string write_cut_sets(const eval::CutSets& found, const eval::CutRequest& request,
                                         const Style& style);

}  // namespace failtime::report

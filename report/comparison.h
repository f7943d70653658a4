#pragma once

#include <string>

#include "equiv/verdict.h"
#include "report/format.h"

namespace failtime::report {

/// `first` and `second` are the names of the two models.
[[nodiscard]] std::string write_comparison(const equiv::Comparison& comparison, const std::string& first,
                                           const std::string& second, Format format);

}  // namespace failtime::report

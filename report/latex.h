#pragma once

#include <string>
#include <string_view>

#include "analysis/formula/formula.h"

// Mathematics for the inside of a LaTeX formula, with the amsmath package.

namespace failtime::report::latex {

[[nodiscard]] std::string of(const Expression& expression);
[[nodiscard]] std::string of(const eval::Formula& formula);
[[nodiscard]] std::string of(const Loop& loop);

}  // namespace failtime::report::latex

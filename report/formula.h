#pragma once

#include <cstdint>
#include <string>

#include "analysis/formula/formula.h"

namespace failtime::report {

enum class Notation : std::uint8_t { Text, Latex, Json };

[[nodiscard]] std::string write_closed_form(const eval::ClosedForm& form, Notation notation);

}  // namespace failtime::report

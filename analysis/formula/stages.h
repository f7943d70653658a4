#pragma once

#include "analysis/formula/element.h"
#include "analysis/formula/sheet.h"

namespace failtime::eval {

[[nodiscard]] constexpr bool has_stage_formula(Kind kind) {
  return kind == Kind::Spare || kind == Kind::Pand || kind == Kind::Por;
}

/// A spare gate, a `pand` or a `por` inside some loops, as one integral for each input after the first. It is
/// in the measure that was asked for, at the plain time.
[[nodiscard]] Formula in_stages(const Term& gate, std::span<const Element> inputs,
                                const std::vector<Loop>& loops, Sheet& sheet);

}  // namespace failtime::eval

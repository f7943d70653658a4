#pragma once

#include <memory>

#include "core/system/expression.h"
#include "core/system/laws/common.h"

namespace failtime::law {

/// The probability of being failed at each time. It may fall again, so it is no time to failure.
struct Formula {
  std::shared_ptr<const Expression> expression;  ///< Its only name is the time.
  std::string source;

  [[nodiscard]] static Traits traits() { return {}; }
  [[nodiscard]] std::string text(int /*digits*/) const { return "unavailability=" + source; }
  [[nodiscard]] Formula mapped(const NumberMap& map) const {
    auto copy = std::make_shared<Expression>(*expression);
    for (std::vector<Expression*> open = {copy.get()}; !open.empty();) {
      Expression& next = *open.back();
      open.pop_back();
      next.value = map(next.value);
      for (Expression& operand : next.operands) open.push_back(&operand);
    }
    return {std::move(copy), source};
  }
  [[nodiscard]] static std::optional<Rational> mean_life() { return {}; }
  [[nodiscard]] static double sensitivity(const std::optional<Rational>& /*time*/) { return 1; }
  bool operator==(const Formula& other) const { return source == other.source; }
  std::strong_ordering operator<=>(const Formula& other) const { return source <=> other.source; }
};

}  // namespace failtime::law

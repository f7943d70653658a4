#pragma once

#include <functional>
#include <ranges>

#include "analysis/formula/terms.h"

namespace failtime::eval {

/// When a term is looked at.
struct When {
  Expression time;
  std::optional<Standby>
      waited{};  ///< Under which keyword it has been a spare until the variable of the integral.
};

/// One element of a gate's inputs, as a function of the moment and of which probability is wanted.
struct Element {
  std::function<Formula(const When&, bool failed)> chance;
  std::vector<Loop> loops;
};

/// The product over some elements and all their members.
template <class Factor>
[[nodiscard]] Formula product(std::span<const Element> elements, Factor factor) {
  std::vector<Formula> factors;
  for (const Element& element : elements) {
    factors.push_back(factor(element));
    for (const Loop& loop : element.loops | std::views::reverse)
      factors.back() = over(Formula::Form::ProductOver, loop, std::move(factors.back()));
  }
  return joined(Formula::Form::Product, std::move(factors));
}

[[nodiscard]] inline Formula all_alike(std::span<const Element> elements, const When& moment, bool failed) {
  return product(elements, [&](const Element& element) { return element.chance(moment, failed); });
}

}  // namespace failtime::eval

#pragma once

#include <compare>
#include <concepts>
#include <functional>
#include <optional>
#include <string>
#include <variant>

#include "numeric/rational.h"

namespace failtime::law {

using NumberMap = std::function<Rational(const Rational&)>;

/// What can be said of a law at once.
struct Traits {
  bool never_ends = false;
  bool may_end_at_once = false;
  bool has_kinks = false;       ///< After time 0.
  bool has_light_tail = false;  ///< It is sure to be no longer than an exponential law's.
};

/// What each law says of itself. Its values are in eval/methods/distribution.cpp, which also asks for its
/// `sensitivity`, and its inverse is in eval/simulation/quantile.cpp.
template <class L>
concept Complete = requires(const L& law, const NumberMap& map) {
  { law.traits() } -> std::same_as<Traits>;
  /// As attributes of the model language, to so many digits.
  { law.text(15) } -> std::same_as<std::string>;
  /// With each of its numbers replaced, in a fixed order.
  { law.mapped(map) } -> std::same_as<L>;
  /// Empty if it has none, or it is not known.
  { law.mean_life() } -> std::same_as<std::optional<Rational>>;
};

template <Complete... Laws>
using OneOf = std::variant<Laws...>;

}  // namespace failtime::law

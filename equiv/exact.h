#pragma once

#include <optional>
#include <vector>

#include "equiv/decide.h"
#include "equiv/group_search.h"

namespace failtime::equiv {

/// Compares some groups by their whole behaviour, with the other groups as their surroundings. That
/// settles what exploring in step leaves in doubt. Empty if the groups differ, but in a way that
/// surroundings with several outcomes might make up for.
[[nodiscard]] std::optional<Finding> compare_behaviours(const std::vector<std::uint32_t>& region,
                                                        Pairing& pairing, const Studies& studies,
                                                        CounterexampleChecker& checker,
                                                        std::size_t most_states, const Budget& budget);

}  // namespace failtime::equiv

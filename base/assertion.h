#pragma once

#include <stdexcept>
#include <string>

namespace failtime {

/// Checks a promise of the code, in every build: a broken one could otherwise end as a wrong number. The user
/// sees it as an internal error.
inline void assert_that(bool holds, const char* promise) {
  if (!holds) [[unlikely]]
    throw std::logic_error(std::string("it does not hold that ") + promise);
}

}  // namespace failtime

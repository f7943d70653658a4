#pragma once

#include <string>
#include <string_view>

namespace failtime::fuzz {

/// Gives the bytes to one reader, or to all analyses, in the working directory. Returns what went wrong
/// beside a refusal: an internal error, or a probability that cannot be one.
[[nodiscard]] std::string find_fault(std::string_view target, const std::string& bytes);

}  // namespace failtime::fuzz

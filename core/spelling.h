#pragma once

#include <span>
#include <string>
#include <string_view>

namespace failtime {

/// ASCII letters lowered, as keywords are compared.
[[nodiscard]] std::string lower_case(std::string_view text);

/// "did you mean 'X'?" for the candidate nearest to `word`, or `otherwise` if none is near.
[[nodiscard]] std::string did_you_mean(std::string_view word, std::span<const std::string_view> candidates,
                                       std::string otherwise = {});

/// "A", "A and B", "A, B and C"; past `most` items, "A, B and 7 more".
[[nodiscard]] std::string in_words(std::span<const std::string> items, std::size_t most = 8);

}  // namespace failtime

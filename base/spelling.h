#pragma once

#include <span>
#include <string>
#include <string_view>

namespace failtime {

/// ASCII letters lowered, as keywords are compared.
[[nodiscard]] std::string lower_case(std::string_view text);

/// Nobody lists 000 or 05: in "1,000" and "0,05" the comma is meant as a part of one number.
[[nodiscard]] inline bool continues_a_number(std::string_view item) {
  return item.size() > 1 && item[0] == '0' && item[1] >= '0' && item[1] <= '9';
}

/// "did you mean 'X'?" for the candidate nearest to `word`, or `otherwise` if none is near.
[[nodiscard]] std::string did_you_mean(std::string_view word, std::span<const std::string_view> candidates,
                                       std::string otherwise = {});

/// "A", "A and B", "A, B and C"; past `most` items, "A, B and 7 more".
[[nodiscard]] std::string in_words(std::span<const std::string> items, std::size_t most = 8);

}  // namespace failtime

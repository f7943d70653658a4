#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "eval/plan/results.h"

// From the text of options to what they mean. Each throws an `EngineError` that names the option.

namespace failtime::api {

/// A literal, or arithmetic on literals.
[[nodiscard]] Rational read_number(std::string_view option, std::string_view text);
[[nodiscard]] std::uint64_t read_whole(std::string_view option, std::string_view text, std::uint64_t most);
/// Numbers and ranges FROM:TO:STEP, separated by commas. `inf` is none.
[[nodiscard]] std::vector<std::optional<Rational>> read_numbers(std::string_view option,
                                                                std::string_view text);
[[nodiscard]] std::vector<eval::Time> read_times(const std::vector<std::string>& texts);
/// The position of the text among the choices.
[[nodiscard]] std::size_t read_choice(std::string_view option, const std::string& text,
                                      std::initializer_list<std::string_view> choices);

}  // namespace failtime::api

#pragma once

// For a program that stands in front of failtime, as its command line does: reading options, and writing
// files, by the same rules and with the same messages. `option` names the value in the `Error` that bad text
// gets.

#include <failtime/results.h>

#include <initializer_list>
#include <span>

namespace failtime::api::front_end {

[[nodiscard]] FAILTIME_API Error bad_input(std::string text, std::string hint = {});
[[nodiscard]] FAILTIME_API Message warning(std::string text, std::string hint = {});
/// The exception that is being handled, whatever its type.
[[nodiscard]] FAILTIME_API Error current_error();
/// "did you mean 'X'?" for the candidate nearest to the word, or `otherwise` if none is near.
[[nodiscard]] FAILTIME_API std::string did_you_mean(std::string_view word,
                                                    std::span<const std::string_view> candidates,
                                                    std::string otherwise);

/// A number, or arithmetic on numbers.
[[nodiscard]] FAILTIME_API double read_number(std::string_view option, std::string_view text);
/// The same, or a percentage.
[[nodiscard]] FAILTIME_API double read_fraction(std::string_view option, std::string_view text);
[[nodiscard]] FAILTIME_API std::uint64_t read_whole(std::string_view option, std::string_view text,
                                                    std::uint64_t most);
/// Bytes, from such as 500M or 4G.
[[nodiscard]] FAILTIME_API std::size_t read_size(std::string_view option, std::string_view text);
/// The position of the text among the choices, in any case of letters.
[[nodiscard]] FAILTIME_API std::size_t read_choice(std::string_view option, std::string_view text,
                                                   std::initializer_list<std::string_view> choices);
/// The most that `digits` may be.
[[nodiscard]] FAILTIME_API int most_digits();

/// The files of each model. An Open-PSA file belongs to the one before it if one model is expected, or if one
/// of the two has no gates.
[[nodiscard]] FAILTIME_API std::vector<std::vector<std::string>> group_paths(
    const std::vector<std::string>& paths, bool expects_one);
/// In small letters, with its dot.
[[nodiscard]] FAILTIME_API std::string extension_of(const std::string& path);
/// Through links too, and whether or not the file exists.
[[nodiscard]] FAILTIME_API bool is_same_file(const std::string& first, const std::string& second);

// These refuse a destination before any work is done.
FAILTIME_API void check_not_among(const std::string& path, std::span<const std::string> inputs);
FAILTIME_API void check_writable(const std::string& path);
/// Only the picture of a model can be DOT.
FAILTIME_API ImageFormat require_image_format(const std::string& path, bool is_of_model = false);

/// Whole or not at all.
FAILTIME_API void save(const std::string& path, std::string_view bytes);

}  // namespace failtime::api::front_end

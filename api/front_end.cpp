#include <failtime/front_end.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "api/context.h"
#include "api/option_values.h"
#include "api/picture.h"
#include "base/files.h"
#include "base/limits.h"
#include "base/spelling.h"
#include "parser/text.h"

namespace failtime::api::front_end {

Error bad_input(std::string text, std::string hint) {
  return {Error::Cause::BadInput, {message_of({Severity::Error, std::move(text), std::move(hint), {}})}};
}

Message warning(std::string text, std::string hint) {
  return message_of({Severity::Warning, std::move(text), std::move(hint), {}});
}

Error current_error() { return api::current_error(); }

std::string did_you_mean(std::string_view word, std::span<const std::string_view> candidates,
                         std::string otherwise) {
  return failtime::did_you_mean(word, candidates, std::move(otherwise));
}

double read_number(std::string_view option, std::string_view text) {
  return guarded([&] { return static_cast<double>(api::read_number(option, text)); });
}

double read_fraction(std::string_view option, std::string_view text) {
  const bool is_percent = text.ends_with('%');
  if (is_percent) text.remove_suffix(1);
  return guarded(
      [&] { return static_cast<double>(api::read_number(option, text) / (is_percent ? 100 : 1)); });
}

std::uint64_t read_whole(std::string_view option, std::string_view text, std::uint64_t most) {
  return guarded([&] { return api::read_whole(option, text, most); });
}

std::size_t read_size(std::string_view option, std::string_view text) {
  const std::string lowered = lower_case(text);
  const std::size_t unit_at = std::min(lowered.find_first_not_of("0123456789."), lowered.size());
  const std::string unit = lowered.substr(unit_at);
  const std::size_t power = unit.empty() ? 1 : std::string_view("kmgt").find(unit.front());
  const std::optional<Rational> amount =
      unit_at < 16 ? guarded([&] { return Rational::parse(lowered.substr(0, unit_at)); }) : std::nullopt;
  const bool unit_fits = unit.size() <= 1 || unit.substr(1) == "b" || unit.substr(1) == "ib";
  if (!amount || *amount <= 0 || power == std::string_view::npos || !unit_fits) {
    throw bad_input(fmt::format("{}: '{}' is not a size", option, text),
                    "write 500M or 4G; a bare number is megabytes");
  }
  return static_cast<std::size_t>(
      std::min(1e18, std::ldexp(static_cast<double>(*amount), 10 * static_cast<int>(power + 1))));
}

std::size_t read_choice(std::string_view option, std::string_view text,
                        std::initializer_list<std::string_view> choices) {
  return guarded([&] { return api::read_choice(option, std::string(text), choices); });
}

int most_digits() { return kMostDigits; }

std::vector<std::vector<std::string>> group_paths(const std::vector<std::string>& paths, bool expects_one) {
  return guarded([&] {
    std::vector<std::vector<std::string>> groups;
    for (const std::span<const std::string> group : formats::group_paths(paths, expects_one))
      groups.emplace_back(group.begin(), group.end());
    return groups;
  });
}

std::string extension_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

bool is_same_file(const std::string& first, const std::string& second) {
  return guarded([&] { return parser::identity_of(first) == parser::identity_of(second); });
}

void check_not_among(const std::string& path, std::span<const std::string> inputs) {
  guarded([&] { failtime::check_not_among(path, inputs); });
}

void check_writable(const std::string& path) {
  guarded([&] { failtime::check_writable(path); });
}

ImageFormat require_image_format(const std::string& path, bool is_of_model) {
  return guarded([&] { return api::require_image_format(path, is_of_model); });
}

void save(const std::string& path, std::string_view bytes) {
  guarded([&] { write_file(path, bytes); });
}

}  // namespace failtime::api::front_end

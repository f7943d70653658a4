#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "cli/options.h"
#include "core/budget.h"
#include "eval/analysis.h"
#include "report/format.h"
#include "report/plots.h"

// From the text of options to what they mean. Each throws a `Refusal` that names the option.

namespace failtime::cli {

/// The two sides of NAME=VALUE.
[[nodiscard]] std::pair<std::string, std::string> split_assignment(std::string_view option,
                                                                   const std::string& text);
/// Numbers and ranges FROM:TO:STEP, separated by commas. `inf` is none.
[[nodiscard]] std::vector<std::optional<Number>> read_numbers(std::string_view option, std::string_view text);
[[nodiscard]] std::vector<eval::Time> read_times(const std::vector<std::string>& texts);
/// The position of the text among the choices.
[[nodiscard]] std::size_t read_choice(std::string_view option, const std::string& text,
                                      std::initializer_list<std::string_view> choices);

[[nodiscard]] Limits read_limits(const Options& options);
[[nodiscard]] eval::Request read_request(const Options& options);
[[nodiscard]] report::Style read_style(const Options& options);
[[nodiscard]] report::PlotStyle read_plot_style(const Options& options);

}  // namespace failtime::cli

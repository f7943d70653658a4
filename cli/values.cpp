#include "cli/values.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <thread>

#include "core/scope.h"
#include "core/spelling.h"
#include "eval/limits.h"
#include "parser/statements.h"
#include "parser/terms.h"
#include "parser/text.h"

namespace failtime::cli {
namespace {

/// A separator inside brackets belongs to a function's arguments.
std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    depth += (text[at] == '(' ? 1 : 0) - (text[at] == ')' ? 1 : 0);
    if (text[at] != separator || depth > 0) continue;
    pieces.push_back(text.substr(start, at - start));
    start = at + 1;
  }
  pieces.push_back(text.substr(start));
  return pieces;
}

Number read_number(std::string_view option, std::string_view text) {
  try {
    if (const std::optional<Number> literal = Number::parse(text)) return *literal;
  } catch (const std::domain_error& problem) {
    throw bad_input(fmt::format("{}: {}", option, problem.what()));
  }
  Model constants;
  const auto sources = std::make_shared<Sources>();
  constants.sources = sources;
  Diagnostics diagnostics(sources);
  std::optional<Number> value;
  if (const auto syntax = parser::parse_value(
          *sources, parser::add_text(*sources, std::string(option), std::string(text)), diagnostics)) {
    value = Scope(constants, {}, diagnostics).value(parser::lower_expression(*syntax, diagnostics));
  }
  if (!value)
    throw bad_input(fmt::format("{}: '{}' is not a number", option, text),
                    "write numbers such as 1000, 2.5e4 or 365*24, without units");
  return *value;
}

void append_range(std::string_view option, std::string_view text,
                  std::vector<std::optional<Number>>& numbers) {
  const std::vector<std::string_view> parts = split(text, ':');
  if (parts.size() != 3)
    throw bad_input(fmt::format("{}: '{}' is not a range", option, text), "write FROM:TO:STEP");
  const Number from = read_number(option, parts[0]);
  const Number to = read_number(option, parts[1]);
  const Number step = read_number(option, parts[2]);
  if (step <= 0 || to < from) {
    throw bad_input(fmt::format("{}: the range '{}' is empty or endless", option, text),
                    "write FROM:TO:STEP, with a step above 0 and FROM up to TO");
  }
  const Number last = floor((to - from) / step);
  if (last >= static_cast<std::int64_t>(eval::kMostTimes - std::min(numbers.size(), eval::kMostTimes))) {
    throw limit_reached(fmt::format("{}: '{}' makes more than {} values", option, text, eval::kMostTimes),
                        "use a larger step");
  }
  for (std::int64_t i = 0; i <= *last.integer(); ++i) numbers.emplace_back(from + step * i);
}

std::size_t read_size(const std::string& text) {
  const std::string lowered = lower_case(text);
  const std::size_t unit_at = std::min(lowered.find_first_not_of("0123456789."), lowered.size());
  const std::string unit = lowered.substr(unit_at);
  const std::size_t power = unit.empty() ? 1 : std::string_view("kmgt").find(unit.front());
  const std::optional<Number> amount =
      unit_at < 16 ? Number::parse(lowered.substr(0, unit_at)) : std::nullopt;
  const bool unit_fits = unit.size() <= 1 || unit.substr(1) == "b" || unit.substr(1) == "ib";
  if (!amount || *amount <= 0 || power == std::string_view::npos || !unit_fits) {
    throw bad_input(fmt::format("--max-memory: '{}' is not a size", text),
                    "write 500M or 4G; a bare number is megabytes");
  }
  return static_cast<std::size_t>(
      std::min(1e18, std::ldexp(static_cast<double>(*amount), 10 * static_cast<int>(power + 1))));
}

}  // namespace

std::pair<std::string, std::string> split_assignment(std::string_view option, const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0) {
    throw bad_input(fmt::format("{}: '{}' is not NAME=VALUE", option, text),
                    fmt::format("write {} N=256", option));
  }
  return {text.substr(0, equals), text.substr(equals + 1)};
}

std::vector<std::optional<Number>> read_numbers(std::string_view option, std::string_view text) {
  std::vector<std::optional<Number>> numbers;
  for (const std::string_view item : split(text, ',')) {
    if (item.find(':') != std::string_view::npos) {
      append_range(option, item, numbers);
    } else {
      numbers.push_back(lower_case(item) == "inf" ? std::nullopt : std::optional(read_number(option, item)));
    }
  }
  return numbers;
}

std::vector<eval::Time> read_times(const std::vector<std::string>& texts) {
  if (texts.empty()) return {};
  std::vector<eval::Time> times = read_numbers("--time", fmt::format("{}", fmt::join(texts, ",")));
  for (const eval::Time& time : times) {
    if (time && *time < 0)
      throw bad_input(fmt::format("--time: {} is negative", time->text()), "time starts at 0");
  }
  return times;
}

std::size_t read_choice(std::string_view option, const std::string& text,
                        std::initializer_list<std::string_view> choices) {
  const auto* choice = std::ranges::find(choices, lower_case(text));
  if (choice != choices.end()) return static_cast<std::size_t>(choice - choices.begin());
  throw bad_input(fmt::format("{}: '{}' is not a choice", option, text),
                  fmt::format("use one of: {}", fmt::join(choices, ", ")));
}

Limits read_limits(const Options& options) {
  constexpr unsigned kMostThreads = 1024;
  if (options.timeout && !(*options.timeout > 0))
    throw bad_input("--timeout must be above 0", "give it in seconds");
  if (options.threads && (*options.threads < 1 || *options.threads > kMostThreads)) {
    throw bad_input(fmt::format("--threads must be from 1 to {}", kMostThreads));
  }
  Limits limits;
  limits.seconds = options.timeout;
  if (!options.max_memory.empty()) limits.bytes = read_size(options.max_memory);
  limits.threads = options.threads ? *options.threads : std::max(1U, std::thread::hardware_concurrency());
  return limits;
}

eval::Request read_request(const Options& options) {
  if (options.digits && *options.digits < 1) throw bad_input("--digits must be at least 1");
  if (options.digits > eval::kMostDigits)
    throw limit_reached(fmt::format("--digits can be {} at most", eval::kMostDigits));
  eval::Request request{read_times(options.times), options.mttf, options.digits, options.explain};
  request.availability = options.availability;
  eval::Reductions& on = request.planning.reductions;
  const std::array switches = {&on.simplify, &on.decompose, &on.dont_care, &on.symmetry,
                               &on.commute,  &on.lump,      &on.vector};
  for (const std::string& name : options.disabled) {
    *switches.at(read_choice(
        "--disable", name, {"simplify", "decompose", "dont-care", "symmetry", "commute", "lump", "vector"})) =
        false;
  }
  return request;
}

report::Style read_style(const Options& options) {
  const std::string extension = lower_case(std::filesystem::path(options.output).extension().string());
  const std::string implied = extension == ".csv" || extension == ".json" ? extension.substr(1) : "table";
  const std::size_t format =
      read_choice("--format", options.format.empty() ? implied : options.format, {"table", "csv", "json"});
  return {static_cast<report::Format>(format), options.digits};
}

report::PlotStyle read_plot_style(const Options& options) {
  const std::string usual =
      options.command == Command::Sweep && options.times.empty() ? "mttf" : "unreliability";
  const std::string implied = options.availability ? "availability" : usual;
  const std::string& name = options.measure.empty() ? implied : options.measure;
  const std::size_t measure =
      options.command == Command::Sweep
          ? read_choice("--measure", name,
                        {"unreliability", "reliability", "unavailability", "availability", "mttf"})
          : read_choice("--measure", name,
                        {"unreliability", "reliability", "unavailability", "availability"});
  return {static_cast<report::Measure>(measure), options.log_x, options.log_y, options.title,
          options.time_unit};
}

}  // namespace failtime::cli

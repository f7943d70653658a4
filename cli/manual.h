#pragma once

#include <string>
#include <string_view>
#include <vector>

// The manual page and the completions are written from the same descriptions as `--help`.

namespace failtime::cli {

constexpr std::string_view kPurpose = "Reliability of dynamic fault trees and block diagrams.";
constexpr std::string_view kExitStatuses =
    "Exit status: 0 done, 1 the models differ, 2 bad input or usage, 3 a limit was reached or no verdict.";

struct OptionHelp {
  std::vector<std::string> letters;
  std::string name, value, description;  ///< A flag has no value.
};

struct CommandHelp {
  std::string_view name, summary, example;
  bool takes_many;
  std::vector<OptionHelp> options;
};

[[nodiscard]] std::vector<CommandHelp> describe_commands();

[[nodiscard]] std::string write_man_page();
[[nodiscard]] std::string write_completion(const std::string& shell);

}  // namespace failtime::cli

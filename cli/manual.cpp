#include "cli/manual.h"

#include <failtime/job.h>
#include <fmt/format.h>

#include <algorithm>

namespace failtime::cli {
namespace {

std::string as_roff(std::string_view text) {
  std::string out = "\\&";
  for (const char c : text) out += c == '-' ? "\\-" : (c == '\\' ? "\\e" : std::string(1, c));
  return out;
}

std::string man_entry(const OptionHelp& option) {
  std::string names;
  for (const std::string& letter : option.letters) names += "-" + letter + ", ";
  return fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}.\n", as_roff(names + "--" + option.name),
                     as_roff(option.value), as_roff(option.description));
}

}  // namespace

std::string write_man_page() {
  const std::vector<CommandHelp> commands = describe_commands();
  const auto is_common = [&](const OptionHelp& option) {
    return std::ranges::all_of(commands, [&](const CommandHelp& each) {
      return std::ranges::count(each.options, option.name, &OptionHelp::name) > 0;
    });
  };
  std::string page = fmt::format(R"(.TH FAILTIME 1 "" "failtime {}" "User Commands"
.SH NAME
failtime \- reliability of dynamic fault trees and block diagrams
.SH SYNOPSIS
.B failtime
.I COMMAND MODEL
[\fIOPTION\fR]...
.SH DESCRIPTION
A model is a fault tree (.dft, Galileo, Storm's .json or Open\-PSA's .xml) or a block diagram (.drbd);
\- reads one from standard input.
Results go to standard output, and warnings to standard error.
.PP
{}
.SH OPTIONS OF EVERY COMMAND
)",
                                 api::version(), kExitStatuses);
  for (const OptionHelp& option : commands.front().options)
    page += is_common(option) ? man_entry(option) : "";
  page += ".SH COMMANDS\n";
  for (const CommandHelp& command : commands) {
    page += fmt::format(".SS \"{} MODEL{}\"\n{}.\n", command.name, command.takes_many ? "..." : "",
                        as_roff(command.summary));
    for (const OptionHelp& option : command.options) page += is_common(option) ? "" : man_entry(option);
    page += fmt::format(".PP\n.EX\n{}\n.EE\n", as_roff(command.example));
  }
  return page +
         ".SH FILES\nUnder the folder of the installation, such as /usr:\n.TP\n.I "
         "share/failtime/models\nReady models.\n"
         ".TP\n.I share/doc/failtime\nThe manual, with the language of the models.\n";
}

}  // namespace failtime::cli

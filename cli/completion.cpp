#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/manual.h"
#include "cli/options.h"

namespace failtime::cli {
namespace {

/// The words of a value such as "table|csv|json", with spaces between them; empty for any other.
std::string choices_of(const OptionHelp& option) {
  if (option.value.find_first_not_of("abcdefghijklmnopqrstuvwxyz|") != std::string::npos) return "";
  std::string words = option.value;
  std::ranges::replace(words, '|', ' ');
  return words;
}

std::string without(std::string_view text, std::string_view signs) {
  std::string kept(text);
  std::erase_if(kept, [&](char c) { return signs.find(c) != std::string_view::npos; });
  return kept;
}

std::string for_bash(const std::vector<CommandHelp>& commands) {
  std::string names;
  std::string cases;
  for (const CommandHelp& command : commands) {
    names += fmt::format("{} ", command.name);
    std::string options;
    for (const OptionHelp& option : command.options) {
      options += " --" + option.name;
      if (!choices_of(option).empty())
        cases += fmt::format("    {}:--{}:*) words='{}' ;;\n", command.name, option.name, choices_of(option));
    }
    cases += fmt::format("    {}:*:-*) words='{}' ;;\n", command.name, options.substr(1));
  }
  return fmt::format(R"sh(_failtime() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  case ${{COMP_WORDS[1]}}:${{COMP_WORDS[COMP_CWORD - 1]}}:$word in
{}  esac
  [ "$COMP_CWORD" -gt 1 ] || words='{}--help --version'
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _failtime failtime
)sh",
                     cases, names);
}

std::string for_zsh(const std::vector<CommandHelp>& commands) {
  std::string names;
  std::string cases;
  for (const CommandHelp& command : commands) {
    names += fmt::format(" '{}[{}]'", command.name, without(command.summary, "'[]"));
    cases += fmt::format("  {}) _arguments '*:model:_files'", command.name);
    for (const OptionHelp& option : command.options) {
      const std::string choices = choices_of(option).empty() ? (option.value == "FILE" ? "_files" : " ")
                                                             : "(" + choices_of(option) + ")";
      cases += fmt::format(" \\\n    '*--{}[{}]{}'", option.name, without(option.description, "'[]"),
                           option.value.empty() ? "" : ":value:" + choices);
    }
    cases += " ;;\n";
  }
  return fmt::format(
      "#compdef failtime\nif ((CURRENT == 2)); then\n  _values command{}\n  return\nfi\nshift "
      "words\n((CURRENT--))\ncase $words[1] in\n{}esac\n",
      names, cases);
}

std::string for_fish(const std::vector<CommandHelp>& commands) {
  std::string script;
  for (const CommandHelp& command : commands) {
    script += fmt::format("complete -c failtime -n __fish_use_subcommand -f -a {} -d '{}'\n", command.name,
                          without(command.summary, "'"));
    for (const OptionHelp& option : command.options) {
      const std::string value =
          choices_of(option).empty() ? " -r" : fmt::format(" -x -a '{}'", choices_of(option));
      script += fmt::format("complete -c failtime -n '__fish_seen_subcommand_from {}' -l {}{} -d '{}'\n",
                            command.name, option.name, option.value.empty() ? "" : value,
                            without(option.description, "'"));
    }
  }
  return script;
}

}  // namespace

std::string write_completion(const std::string& shell) {
  constexpr std::array kWriters = {for_bash, for_zsh, for_fish};
  return kWriters.at(read_choice("--completion", shell, {"bash", "zsh", "fish"}))(describe_commands());
}

}  // namespace failtime::cli

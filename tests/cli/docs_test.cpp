#include <doctest/doctest.h>

#include <filesystem>
#include <regex>
#include <sstream>

#include "support/harness.h"

// In the docs, a block marked `dft` or `drbd` is a model, saved under the name after the mark if
// there is one. A block marked `console` holds commands, each with exactly what it prints; a `*`
// in that stands for a word that varies from run to run.

namespace failtime::test {
namespace {

struct Block {
  std::string language, name, text;
};

std::vector<Block> blocks_of(const std::string& path) {
  std::istringstream lines(read_text(path));
  std::vector<Block> blocks;
  bool inside = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      inside = !inside;
      if (!inside) continue;
      Block& block = blocks.emplace_back();
      std::istringstream(line.substr(3)) >> block.language >> block.name;
    } else if (inside) {
      blocks.back().text += line + '\n';
    }
  }
  return blocks;
}

bool matches(std::string_view shown, std::string_view printed) {
  for (std::size_t star = shown.find(" *\n"); star != std::string_view::npos; star = shown.find(" *\n")) {
    if (!printed.starts_with(shown.substr(0, star + 1))) return false;
    printed.remove_prefix(std::min(printed.find('\n', star), printed.size()));
    shown.remove_prefix(star + 2);
  }
  return shown == printed;
}

std::size_t run_session(const std::string& text) {
  constexpr std::string_view kPrompt = "$ failtime ";
  REQUIRE(text.starts_with(kPrompt));
  std::size_t commands = 0;
  for (std::size_t start = 0; start < text.size(); ++commands) {
    const std::size_t output = text.find('\n', start) + 1;
    const std::size_t end = std::min(text.find(kPrompt, output), text.size());
    const std::string command = text.substr(start + kPrompt.size(), output - 1 - start - kPrompt.size());
    const Outcome outcome = run(command);
    CHECK_MESSAGE(matches(text.substr(output, end - output), outcome.err + outcome.out), command,
                  " printed\n", outcome.err, outcome.out);
    start = end;
  }
  return commands;
}

}  // namespace

TEST_CASE("the examples in the docs do what they show") {
  std::vector<std::string> pages = files_under(in_repository("docs"), ".md");
  pages.push_back(in_repository("README.md"));
  std::size_t commands = 0;
  for (const std::string& page : pages) {
    CAPTURE(page);
    const Scratch scratch;
    Scratch::link("models", in_repository("models"));
    for (const auto& [language, name, text] : blocks_of(page)) {
      if (!name.empty()) {
        Scratch::write(name, text);
      } else if (language == "dft" || language == "drbd") {
        const Outcome outcome = run("eval - --as " + language, text);
        CHECK_MESSAGE((outcome.status == 0 && outcome.err.empty()), text, outcome.err);
      } else if (language == "console") {
        commands += run_session(text);
      }
    }
  }
  CHECK(commands > 10);
}

TEST_CASE("the links in the docs lead somewhere") {
  std::vector<std::string> pages = files_under(in_repository("docs"), ".md");
  pages.push_back(in_repository("README.md"));
  const std::regex link(R"(\]\(([^):# ]*)#?([^) ]*)\))");
  std::size_t links = 0;
  for (const std::string& page : pages) {
    const std::string text = read_text(page);
    for (auto found = std::sregex_iterator(text.begin(), text.end(), link); found != std::sregex_iterator();
         ++found) {
      if (found->str(1) == "t") continue;  // As in R_Disk[1](t).
      INFO(page, ": ", found->str());
      const std::string target =
          found->length(1) == 0 ? page : (std::filesystem::path(page).parent_path() / found->str(1)).string();
      ++links;
      REQUIRE(std::filesystem::exists(target));
      if (found->length(2) == 0) continue;
      const std::regex heading("# " + std::regex_replace(found->str(2), std::regex("-"), "[- ]") + '\n',
                               std::regex::icase);
      CHECK(std::regex_search(read_text(target), heading));
    }
  }
  CHECK(links > 100);
}

}  // namespace failtime::test

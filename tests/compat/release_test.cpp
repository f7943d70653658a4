#include <doctest/doctest.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <sstream>

#include "core/system/kind.h"
#include "parser/terms.h"
#include "support/harness.h"

// What a release has printed for programs, a later one prints too. It may add keys, columns at the end, and
// flags. record.py wrote the expectations, with the program of the release.

namespace failtime::test {
namespace {

struct Recorded {
  std::string command;
  int status;
  std::string out;
};

std::vector<Recorded> read_transcript(const std::string& path) {
  std::vector<Recorded> all;
  std::istringstream lines(read_text(path));
  for (std::string line, status; std::getline(lines, line);) {
    if (line.starts_with("$ ") && std::getline(lines, status)) {
      all.push_back({line.substr(2), std::stoi(status), ""});
    } else {
      all.back().out += line + '\n';
    }
  }
  return all;
}

/// Words for people, and what depends on the method: these must be there, but may read otherwise.
bool is_free(std::string_view key) {
  constexpr std::array kFree = {"method",         "message",   "hint",    "notes", "part",
                                "size",           "copies",    "seconds", "latex", "first",
                                "relative_error", "equations", "laws",    "second"};
  return std::ranges::count(kFree, key) > 0;
}

class Comparer {
 public:
  explicit Comparer(const std::string& command)
      : is_sampled_(command.find("--plain") != std::string::npos),
        tolerance_(command.starts_with("plot") ? 1e-5 : 2e-9) {}

  void compare(const nlohmann::json& then, const nlohmann::json& now, const std::string& key) const {
    CAPTURE(key);
    if (then.is_object()) {
      for (const auto& [name, value] : then.items()) {
        REQUIRE_MESSAGE(now.contains(name), "the key ", name, " is gone");
        compare(value, now[name], name);
      }
    } else if (then.is_array()) {
      REQUIRE(now.is_array());
      if (!is_free(key) && key != "parts") REQUIRE(now.size() == then.size());
      for (std::size_t i = 0; i < std::min(then.size(), now.size()); ++i) compare(then[i], now[i], key);
    } else {
      CHECK(then.is_number() == now.is_number());
      compare_cells(then.dump(), now.dump(), key);
    }
  }

  void compare_csv(const std::string& then, const std::string& now) const {
    const auto header = [](const std::string& text) { return text.substr(0, text.find('\n')) + ','; };
    REQUIRE_MESSAGE(header(now).starts_with(header(then)), header(now));
    const std::vector<Row> before = parse_csv(then);
    const std::vector<Row> after = parse_csv(now);
    REQUIRE(after.size() == before.size());
    for (std::size_t i = 0; i < before.size(); ++i) {
      for (const auto& [column, cell] : before[i]) compare_cells(cell, after[i].at(column), column);
    }
  }

 private:
  void compare_cells(const std::string& then, const std::string& now, const std::string& key) const {
    if (then == now || is_free(key)) return;
    INFO(key, " was ", then, " and is ", now);
    REQUIRE((parser::is_decimal(then) && parser::is_decimal(now)));
    // A seed need not draw the same samples in each release, unless a checkpoint is resumed.
    if (!is_sampled_) CHECK(relative_error(now, then) <= tolerance_);
  }

  bool is_sampled_;
  double tolerance_;
};

constexpr std::string_view kRelease = "tests/compat/0.1.0/";

}  // namespace

TEST_CASE("release 0.1.0: statuses, keys, columns and results") {
  const Scratch scratch;
  std::filesystem::copy(in_repository(kRelease), ".");
  Scratch::link("models", in_repository("models"));
  const std::vector<Recorded> transcript = read_transcript("transcript.txt");
  REQUIRE(transcript.size() == 185);
  for (const auto& [command, status, out] : transcript) {
    CAPTURE(command);
    const Outcome now = run(command);
    REQUIRE_MESSAGE(now.status == status, now.err);
    if (command.ends_with("--format csv")) Comparer(command).compare_csv(out, now.out);
    if (command.ends_with("--format json"))
      Comparer(command).compare(nlohmann::json::parse(out), nlohmann::json::parse(now.out), "");
  }
}

TEST_CASE("release 0.1.0: every flag is still taken") {
  std::size_t flags = 0;
  for (const std::string& line : split(read_text(in_repository(kRelease) + "flags.txt"), "\n")) {
    const std::vector<std::string> words = split(line, " ");
    for (const std::string& option : std::span(words).subspan(1)) {
      const bool takes_value = option.ends_with('=');
      for (const std::string& flag : split(std::string_view(option).substr(0, option.find('=')), ",")) {
        // The last word is refused only once all before it have been understood.
        const Outcome outcome =
            run(words.front() + " a.dft " + (words.front() == "sweep" ? "--over x=1 " : "") + flag +
                (takes_value ? " 1" : "") + " --last-word");
        CHECK_MESSAGE((outcome.says("has no option '--last-word'") || outcome.says("Example:")),
                      words.front(), ' ', flag, outcome.err);
        ++flags;
      }
    }
  }
  CHECK(flags == 222);
}

TEST_CASE("release 0.1.0: the kinds of elements keep their numbers") {
  // A new kind goes at the end, and needs a code of its own in the checkpoint's description of a job.
  using enum Kind;
  constexpr std::array kKinds = {Component,  Or,  And,         Vote,       Pand,  Por,
                                 Spare,      Seq, Mutex,       Dependency, Not,   Connects,
                                 Inspection, Xor, CommonCause, Sum,        Demand};
  for (std::size_t i = 0; i < kKinds.size(); ++i) CHECK(static_cast<std::size_t>(kKinds.at(i)) == i);
}

}  // namespace failtime::test

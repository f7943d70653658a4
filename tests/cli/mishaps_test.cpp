#include <doctest/doctest.h>
#include <fmt/format.h>

#include "support/harness.h"

namespace failtime::test {
namespace {

constexpr std::string_view kLongOutput = "eval a.dft --time 0:20000:1";

std::string in_shell(std::string_view before, std::string_view arguments, std::string_view after = "") {
  return output_of(fmt::format("( {} {} {} {} )", before, program(), arguments, after));
}

}  // namespace

TEST_CASE("a disk that fills up leaves no half file, and the old one as it was") {
  const Scratch scratch(
      {{"a.dft", "toplevel A; A lambda=1;"}, {"old.csv", "old"}, {"old.png", "old"}, {"old.html", "old"}});
  for (const std::string& command :
       {fmt::format("{} -o old.csv", kLongOutput), fmt::format("{} -o new.csv", kLongOutput),
        std::string("plot a.dft -o old.png"), std::string("report a.dft --time 1 -o old.html")}) {
    const std::string said = in_shell("ulimit -f 40;", command, "; echo $?");
    CHECK_MESSAGE((said.find("cannot write") != std::string::npos && said.ends_with("\n2\n")), said);
  }
  CHECK(files_under(".", "").size() == 4);
  for (const char* name : {"old.csv", "old.png", "old.html"}) CHECK(read_text(name) == "old");
  CHECK(run("eval a.dft -o /dev/full").says("No space left on device"));
  CHECK(in_shell("", "eval a.dft >/dev/full; echo $?").ends_with("standard output\n2\n"));
}

TEST_CASE("a kill in the middle of writing leaves nothing behind") {
  const Scratch scratch({{"a.dft", "toplevel A; A lambda=1;"}, {"out.csv", "old"}, {"other", ""}});
  const std::string said = in_shell("strace -o /dev/null -e inject=fsync:signal=KILL",
                                    fmt::format("{} -o out.csv", kLongOutput), "; echo $?");
  CHECK_MESSAGE(said.ends_with("137\n"), said);
  CHECK(read_text("out.csv") == "old");
  CHECK(files_under(".", "").size() == 3);
}

TEST_CASE("a closed pipe ends the run quietly") {
  const Scratch scratch;
  Scratch::write("a.dft", "toplevel A; A lambda=1;");
  CHECK(in_shell("", kLongOutput, "| head -c 4") == "time");
  CHECK(in_shell("trap '' PIPE;", kLongOutput, "| true")
            .starts_with("failtime: error: cannot write the results"));
}

TEST_CASE("a destination that cannot be written, or that is an input, is refused") {
  const Scratch scratch({{"a.dft", "toplevel A; include \"a.inc\";"},
                         {"a.inc", "A life=table(\"a.csv\");"},
                         {"a.csv", "1,1\n"}});
  for (const char* path : {"a.inc", "./a.csv"})
    CHECK(run(fmt::format("eval a.dft -o {}", path)).says("would be overwritten"));
  for (const char* path : {"missing/out.csv", "a.dft/out.csv", "/proc/out.csv", "."})
    CHECK(run(fmt::format("eval a.dft -o {}", path)).says("cannot write"));
  CHECK(run("importance a.dft --plot x.svg -o ./x.svg").says("two outputs"));
  CHECK(read_text("a.csv") == "1,1\n");
}

}  // namespace failtime::test

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "support/harness.h"

namespace failtime::test {
namespace {

/// What the program says, and then its exit status. A sanitizer needs more memory and time than any cap.
std::string capped(const std::string& caps, const std::string& arguments) {
  return output_of(fmt::format("( {} {} {}; echo $? )", is_sanitized() ? "" : caps, program(), arguments));
}

std::string repeated(std::string_view text, std::size_t count) {
  std::string all;
  for (std::size_t i = 0; i < count; ++i) all += text;
  return all;
}

}  // namespace

TEST_CASE("past a limit, the refusal is clear and takes little time and memory") {
  const Scratch scratch(
      {{"a.dft", "param n = 1; toplevel or(X[*]); X[1..n] lambda=1;"},
       {"brackets.dft", "toplevel " + repeated("or(", 100'000) + "A" + repeated(")", 100'000) + ";"},
       {"signs.dft", "toplevel A; A lambda=" + repeated("-", 100'000) + "1;"},
       {"square.dft", "toplevel or(G[*]); G[1..30000] = or(X[*]); X[1..30000] lambda=1;"},
       {"indices.dft", "toplevel A; A[" + repeated("1,", 100'000) + "1] lambda=1;"},
       {"quotes.dft", "toplevel A;" + repeated("\"\\", 100'000)},
       {"power.dft", "toplevel A; A lambda=9^9^9^9;"},
       {"deep.json", "{\"nodes\":" + repeated("[", 100'000)},
       {"deep.xml", "<opsa-mef><define-fault-tree name='F'><define-gate name='G'>" +
                        repeated("<not>", 100'000) + repeated("</not>", 100'000) +
                        "</define-gate></define-fault-tree></opsa-mef>"},
       {"huge.dft", ""}});
  std::filesystem::resize_file("huge.dft", std::uintmax_t{1} << 30U);
  for (int i = 0; i < 200; ++i)
    Scratch::write(fmt::format("{}.inc", i), fmt::format("include \"{}.inc\";", i + 1));
  const std::vector<std::pair<std::string, std::string>> refusals = {
      {"eval huge.dft", "larger than 512 MB"},
      {"eval /dev/zero", "larger than 512 MB"},
      {"eval brackets.dft", "nest more than 500"},
      {"eval signs.dft", "nest more than 500"},
      {"eval deep.json", "too deep"},
      {"eval deep.xml", "too deep"},
      {"eval 0.inc", "includes nest more than 100"},
      {"eval a.dft --set n=1e12", "20000000"},
      {"eval square.dft", "more than 100000000 inputs"},
      {"eval indices.dft", "32 indices at most"},
      {"eval quotes.dft", "quote is not closed"},
      {"eval power.dft", "outside the range"},
      {"eval a.dft --time 0:1e12:1", "more than 1000000 values"},
      {"eval a.dft --digits 1000000", "100 at most"},
      {"simulate a.dft --time 0:1e5:1", "at most 10000 times"},
      {"sweep a.dft --over n=1:1e4:1 --over m=1:1000:1", "more than 1000000 cases"}};
  for (const auto& [arguments, cause] : refusals) {
    const std::string said = capped("ulimit -v 2000000; ulimit -t 30;", arguments);
    CHECK_MESSAGE(
        (said.find(cause) != std::string::npos && (said.ends_with("\n2\n") || said.ends_with("\n3\n"))),
        arguments, ": ", said.substr(0, 500));
  }
}

TEST_CASE("a timeout and Ctrl-C end a command that is stuck in one step") {
  const Scratch scratch;
  // It never gets the end of its input, as the shell holds the pipe open.
  const std::string stuck = "mkfifo pipe; exec 3<>pipe; ";
  const std::string late = output_of(stuck + "timeout -s KILL 60 " + program() +
                                     " eval - --timeout 0.1 <pipe 2>&1; echo $?; rm pipe");
  CHECK(late ==
        "failtime: error: the time limit of 0.1 s was reached\n  hint: allow more with --timeout\n3\n");
  const std::string stopped = output_of(stuck + "timeout --preserve-status --foreground -s INT -k 60 2 " +
                                        program() + " eval - <pipe 2>&1; echo $?");
  CHECK(stopped.ends_with("\n3\n"));
}

TEST_CASE("a timeout stops what would take hours, and a memory limit what would take gigabytes") {
  const Scratch scratch(
      {{"vote.dft", "toplevel atleast(100000, X[*]); X[i in 1..200000] lambda=i;"},
       {"alike.dft", "toplevel atleast(200000, X[*], Y[*]); X[1..200000] lambda=1; Y[1..200000] lambda=2;"},
       {"long.dft", "toplevel T; A lambda=1; T or" + repeated(" A", 3'000'000) + ";"},
       {"repair.dft", "toplevel and(X[*]); X[i in 1..24] lambda=i repair=100+i;"},
       {"nested.dft",
        "toplevel wsp(A, wsp(B[1], wsp(B[2..4]))); A lambda=1; B[i in 1..4] shape=2 scale=i dorm=0.5;"},
       {"pool.dft",
        "toplevel and(L[*]); L[i in 1..14] = wsp(P[i], S[*]); P[i in 1..14] lambda=i; S[i in 1..12] lambda=i "
        "dorm=0.3;"}});
  for (const std::string arguments :
       {"eval vote.dft --time 1e-5", "eval alike.dft --time 0.5", "eval repair.dft --mttf",
        "eval nested.dft --mttf --digits 60", "cutsets pool.dft", "formula vote.dft --polynomial",
        "simulate pool.dft --plain --samples 1e12"})
    CHECK_MESSAGE(capped("ulimit -t 60;", arguments + " --timeout 1.5").ends_with("\n3\n"), arguments);
  for (const std::string arguments : {"eval long.dft", "cutsets pool.dft", "eval vote.dft --time 1"})
    CHECK_MESSAGE(
        capped("ulimit -v 1000000;", arguments + " --max-memory 50M --threads 1").find("limit of 50 MB") !=
            std::string::npos,
        arguments);
}

// A stack of 256 KB has under 9 bytes for each of these levels. bench/limits.py goes a million deep.
TEST_CASE("no command follows a deep chain on the stack") {
  constexpr int kDepth = 30'000;
  const Scratch scratch(
      {{"deep.dft",
        fmt::format("toplevel G[0]; G[i in 0..{0}-1] = or(E[i], H[i]); H[i in 0..{0}-1] = and(F[i], G[i+1]);"
                    "E[0..{0}-1] lambda=0.1; F[0..{0}-1] lambda=1; G[{0}] lambda=1;",
                    kDepth / 2)},
       {"other", ""},
       {"more", ""}});
  for (const std::string command :
       {"check", "eval --mttf", "equiv deep.dft", "cutsets --time 1 --limit 3", "cutsets --count",
        "importance --time 1 --limit 3", "simulate --time 1 --plain --method direct --samples 200",
        "plot --time 1 --format csv", "convert --to galileo -o flat.dft", "convert --to openpsa -o flat.xml",
        "draw -o a.dot", "formula --unreliability"}) {
    const std::string said = capped("ulimit -s 256;", command + " deep.dft --threads 1");
    CHECK_MESSAGE(said.ends_with(command.starts_with("formula") ? "3\n" : "0\n"), command, ": ",
                  said.substr(0, 500));
  }
  // So deep, the chain is at its fixed point: g = 1 - (1 - e)(1 - f g).
  const double e = -std::expm1(-0.1);
  const double f = -std::expm1(-1.0);
  for (const std::string file : {"deep.dft", "flat.dft", "flat.xml"}) {
    const std::vector<Row> rows = parse_csv(output_of(fmt::format(
        "( {} {} eval {} --time 1 --format csv )", is_sanitized() ? "" : "ulimit -s 256;", program(), file)));
    CHECK(relative_error(std::stod(rows.at(0).at("unreliability")), e / (1 - (1 - e) * f)) < 1e-9);
  }
}

}  // namespace failtime::test

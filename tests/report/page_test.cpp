#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "support/harness.h"

// What a browser makes of the page is tested in tests/installed.

namespace failtime::test {
namespace {

std::string page_of(const std::string& model, const std::string& options = "") {
  const Outcome outcome = run("report - --as dft -o - " + options, model);
  REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  return outcome.out;
}

/// The cell after the one that begins so.
std::string fact_in(const std::string& page, const std::string& term) {
  const std::size_t row = page.find("<th>" + term);
  if (row == std::string::npos) return "";
  const std::size_t start = page.find("<td>", row) + 4;
  return page.substr(start, page.find('<', start) - start);
}

}  // namespace

TEST_CASE("a report has the MTTF, the B10 life and the hazard rate of Weibull's law") {
  const std::string page = page_of("toplevel A; A shape=2 scale=100;", "--time 200");
  CHECK(relative_error(std::stod(fact_in(page, "MTTF")), 100 * std::tgamma(1.5)) < 1e-9);
  CHECK(fact_in(page, "B10") == fmt::format("{:.6g}", 100 * std::sqrt(-std::log(0.9))));
  CHECK(relative_error(std::stod(fact_in(page, "Reliability")), std::exp(-4)) < 1e-9);
  CHECK(page.find(fmt::format(";time 100 to 100.5,{:.4g};", 2 * 100.25 / 1e4)) != std::string::npos);
}

TEST_CASE("a B10 life is not made up") {
  CHECK(fact_in(page_of("toplevel or(A, B); A lambda=1; B prob=0.2;"), "B10") == "0");
  CHECK(fact_in(page_of("toplevel and(A, B); A lambda=1; B prob=0.05;"), "B10").starts_with("not reached"));
  CHECK(fact_in(page_of("toplevel and(A, B); A lambda=1; B prob=0.1;"), "B10").starts_with("not reached"));
  CHECK(fact_in(page_of("toplevel and(A, not(B)); A lambda=1; B lambda=1;", "--time 1"), "B10").empty());
  CHECK(fact_in(page_of("toplevel A; A prob=0.3;"), "B10").empty());
  CHECK(fact_in(page_of("toplevel pand(A, B); F = fdep(T, A, B); T lambda=1; A lambda=0; B lambda=0;",
                        "--time 1"),
                "B10")
            .starts_with(fmt::format("{:.6g} (worst order), ", -std::log(0.9))));
}

TEST_CASE(
    "under repair, a report does not mistake one probability for another, or a small cut set for a leading "
    "one") {
  const std::string parts =
      " A lambda=1e-9 repair=0.1; B lambda=0.01 repair=0.01; C lambda=0.01 repair=0.01; D lambda=0.01 "
      "repair=0.01;";
  const std::string page = page_of("toplevel or(A, and(B, C, D));" + parts, "--time 1e4");
  CHECK(page.find("Unavailability at time 10000: 0.125") != std::string::npos);
  CHECK(page.find("Unreliability at") == std::string::npos);
  const std::string unranked = run("report - -o - --time 1000", "toplevel or(A, pand(B, C, D));" + parts).out;
  CHECK(unranked.find("B -&gt; C -&gt; D") != std::string::npos);
  CHECK(unranked.find("Leading") == std::string::npos);
}

TEST_CASE("a report names its files by their checksums, its parameters and its warnings") {
  const Scratch scratch(
      {{"a.dft", "\xEF\xBB\xBFinclude \"parts.inc\"; param n = 2; toplevel and(X[1..n]);\r\n"},
       {"b.drbd", "include \"parts.inc\"; param n = 2; toplevel parallel(X[1..n]);"},
       {"parts.inc", "X[1..4] lambda=1 repair=5;"}});
  REQUIRE(run("report a.dft b.drbd --set n=3 --time 1 -o a.html").status == 0);
  const std::string page = read_text("a.html");
  for (const std::string name : {"a.dft", "b.drbd", "parts.inc"})
    CHECK(page.find(output_of("sha256sum " + name).substr(0, 64)) != std::string::npos);
  for (const char* text : {"equivalent: a.dft and b.drbd", "<td>n</td>\n<td>3</td>\n<td>set</td>",
                           "cannot affect the top", "mean down time"})
    CHECK_MESSAGE(page.find(text) != std::string::npos, text);
  CHECK(page.find(replaced(run("--version").out, "\n", "")) != std::string::npos);
  CHECK(run("report a.dft -o a.pdf").status == 2);
}

}  // namespace failtime::test

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "support/harness.h"

namespace failtime::test {

TEST_CASE("a shift puts off any law") {
  const Scratch scratch;
  Scratch::write("wear.csv", "time,failed\n10,0.5\n30,1\n");
  for (const std::string law :
       {"lambda=0.1", "lambda=0.1 phases=3", "lambda=0.1 prob=0.5", "shape=0.5 scale=10", "shape=30 scale=10",
        "mean=2 stddev=0.5", "life=gamma(0.3, 10)", "life=table(\"wear.csv\")"}) {
    CAPTURE(law);
    const std::string plain = "toplevel A; A " + law + ';';
    const std::string later = "toplevel A; A shift=100 " + law + ';';
    CHECK(unreliability(later, "99") + unreliability(later, "100") == 0);
    for (const std::string age : {"1e-12", "1", "9"})
      CHECK(relative_error(value_of(later, "--time 100+" + age, "unreliability"),
                           value_of(plain, "--time " + age, "unreliability")) < 1e-9);
    CHECK(relative_error(mttf(later), mttf(plain) + 100) < 1e-9);
  }
}

TEST_CASE("shifted laws under dynamic gates, with repair and with common causes") {
  const std::string pair = "toplevel csp(A, B); A lambda=1 shift=2; B lambda=1 shift=3;";
  CHECK(relative_error(reliability(pair, "6"), 2 * std::exp(-1.0)) < 1e-9);
  CHECK(relative_error(mttf(pair), 7) < 1e-9);
  CHECK(relative_error(mttf("toplevel csp(A, B); A shape=0.5 scale=1 shift=2; B shape=2 scale=1 shift=3;"),
                       7 + std::sqrt(std::numbers::pi) / 2) < 1e-9);
  // B's wait counts half, so it is still within its shift when A fails before 6.
  CHECK(relative_error(unreliability("toplevel wsp(A, B); A lambda=1; B lambda=1 shift=3 dorm=0.5;", "4"),
                       1 - 2 * std::exp(-1.0) + std::exp(-2.0)) < 1e-9);
  CHECK(relative_error(unreliability("toplevel pand(A, B); A lambda=1 shift=1; B lambda=1;", "inf"),
                       std::exp(-1.0) / 2) < 1e-9);
  CHECK(relative_error(value_of("toplevel A; A mttf=10 shift=5 mttr=5;", "--availability", "unavailability"),
                       "0.25") < 1e-9);
  CHECK(relative_error(
            unreliability(
                "toplevel and(A, B); G = ccf(beta(1), A, B); A lambda=1 shift=1; B lambda=1 shift=1;", "2"),
            -std::expm1(-1.0)) < 1e-9);
}

TEST_CASE("every command takes a shift, or declines it") {
  const Scratch scratch(
      {{"a.dft", "param s = 2; toplevel or(A, B); A shape=2 scale=3 shift=s; B lambda=0.1 shift=1;"},
       {"b.dft", "param s = 2; toplevel or(A, B); A shape=2 scale=3 shift=s; B lambda=0.1 shift=2;"}});
  CHECK(run("equiv a.dft b.dft").status == 1);
  CHECK(run("equiv a.dft b.dft --for-all").status == 1);
  CHECK(run("formula a.dft").says("max(t-s, 0)"));
  CHECK(run("convert a.dft --to galileo").says("cannot say a shifted law"));
  REQUIRE(run("convert a.dft -o a.xml").status == 0);
  CHECK(run("equiv a.dft a.xml").status == 0);
  const Row sampled = run("simulate a.dft --time 4 --plain --format csv").rows().at(0);
  const double exact = -std::expm1(-4.0 / 9 - 0.3);
  CHECK((std::stod(sampled.at("lower")) < exact + 0.003 && exact - 0.003 < std::stod(sampled.at("upper"))));
  CHECK(run("check -", "toplevel A; A prob=0.1 shift=1;").says("one fixed moment"));
  CHECK(run("check -", "toplevel A; A lambda=1 shift=-1;").says("the shift is -1"));
}

TEST_CASE("a dependency fails a transient component only in a step that fails the top") {
  // Storm gives the same.
  const std::string parts = "D = fdep(T, A); T lambda=1; A lambda=1 transient=true; B lambda=1;";
  CHECK(unreliability("toplevel pand(A, B);" + parts, "1") == 0);
  // Once B has failed, a trigger that has failed before counts, as does A's own failure from then on.
  const double survives = std::exp(-1.0) + std::exp(-2.0);
  CHECK(relative_error(reliability("toplevel and(A, B);" + parts, "1"), survives) < 1e-9);
  const Scratch scratch({{"order.dft", "toplevel pand(A, B);" + parts}});
  CHECK(run("simulate order.dft --time 1 --plain --method direct --samples 2000 --format csv")
            .rows()
            .at(0)
            .at("unreliability") == "0");
  CHECK(run("cutsets order.dft --count").out == "0\n");
}

TEST_CASE("a transient dependent stays so when its own failure is left out") {
  const auto column = [](const std::string& command, const std::string& model, const std::string& key,
                         const std::string& value, const std::string& wanted) {
    for (const Row& row : run(command + " - --as dft --time 1 --format csv", model).rows()) {
      if (row.at(key) == value) return std::stod(row.at(wanted));
    }
    return -1.0;
  };
  const std::string chain =
      "toplevel and(A, B, C); A lambda=1; C lambda=0.01; B lambda=1 transient=true; F = fdep(A, B); G = "
      "fdep(B, C);";
  const double both = std::expm1(-1.0) * std::expm1(-0.01);
  CHECK(relative_error(column("cutsets", chain, "order", "2", "probability"), both) < 1e-5);
  CHECK(relative_error(column("importance", chain, "component", "B", "rrw"), 1.0) < 1e-5);
}

}  // namespace failtime::test

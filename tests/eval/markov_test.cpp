#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <sstream>

#include "analysis/reliability.h"
#include "formats/model_file.h"
#include "numeric/big_float.h"
#include "report/results.h"
#include "support/harness.h"

namespace failtime::test {
namespace {

/// The reliability of stages with distinct rates one after another. The sum cancels, but not 130 digits'
/// worth.
BigFloat stages_survive(const std::vector<std::string>& rates, const std::string& time) {
  const auto read = [](const std::string& text) {
    return static_cast<BigFloat>(Rational::parse(text).value());
  };
  BigFloat sum = 0;
  for (const std::string& own : rates) {
    BigFloat term = exp(-read(own) * read(time));
    for (const std::string& other : rates)
      term *= other == own ? BigFloat(1) : read(other) / (read(other) - read(own));
    sum += term;
  }
  return sum;
}

eval::Evaluation evaluate_within(const std::string& model, std::size_t steps, eval::Request request) {
  std::istringstream in(model);
  const Budget budget;
  request.planning.most_steps = steps;
  return eval::evaluate(
      formats::ModelFile(formats::read_texts(std::array<std::string, 1>{"-"}, &in), {}, budget)
          .instantiate(budget)
          .system,
      request, budget);
}

/// Two unequal spares for twelve unequal units, of which four must fail.
constexpr const char* kPool =
    "toplevel atleast(4, G[*]); G[i in 1..12] = wsp(A[i], S[*]); A[i in 1..12] lambda=(10+i)*1e-4; S[i in "
    "1..2] lambda=i*1e-3 dorm=0.5;";

}  // namespace

TEST_CASE("stiff chains keep their relative accuracy at every time") {
  const std::vector<std::string> rates = {"1e-6", "1000", "3", "2e-6", "1e5"};
  std::string model = "toplevel csp(A[*]);";
  for (std::size_t i = 0; i < rates.size(); ++i) model += fmt::format("A[{}] lambda={};", i, rates[i]);
  for (const std::string time : {"1e-9", "1e-3", "1", "1e4", "1e6", "1e9", "1e12"}) {
    CAPTURE(time);
    const BigFloat working = stages_survive(rates, time);
    CHECK(relative_error(value_of(model, "--time " + time, "reliability"), working.text(50)) < 1e-10);
    CHECK(relative_error(value_of(model, "--time " + time, "unreliability"), (1 - working).text(50)) < 1e-10);
    CHECK(relative_error(value_of(model, "--digits 35 --time " + time, "reliability"), working.text(50)) <
          1e-34);
    CHECK(relative_error(value_of(model, "--digits 35 --time " + time, "unreliability"),
                         (1 - working).text(50)) < 1e-34);
  }
  CHECK(value_of(model, "--mttf --digits 30", "mttf") == "1500000.33434333333333333333333");
}

TEST_CASE("equal spares cost a state each") {
  const std::string model = "toplevel wsp(A[*]); A[0..300] lambda=1 dorm=0.25;";
  double mean = 0;
  for (int waiting = 0; waiting <= 300; ++waiting) mean += 1 / (1 + 0.25 * waiting);
  CHECK(relative_error(mttf(model), mean) < 1e-12);
  CHECK(run("eval - --mttf --explain", model).says("302 states"));
}

TEST_CASE("symmetry folds equal branches") {
  const std::string model = "toplevel pand(and(A[*]), and(B[*])); A[1..30] lambda=1; B[1..20] lambda=1;";
  // The last of the fifty to fail must be a B.
  CHECK(relative_error(unreliability(model, "2"), std::pow(-std::expm1(-2), 50) * 0.4) < 1e-11);
  CHECK(run("eval - --time 2 --explain", model).says("Markov chain"));
}

TEST_CASE("both ends are reported where the order of dependencies matters") {
  const std::string model = "toplevel pand(A, B); D = fdep(T, A, B); T lambda=1; A lambda=0; B lambda=0;";
  CHECK(relative_error(unreliability(model, "1"), -std::expm1(-1)) < 1e-11);
  CHECK(value_of(model, "--time 1", "unreliability_min") == "0");
  CHECK(value_of(model, "--mttf", "mttf") == "1");
  CHECK(value_of(model, "--mttf", "mttf_max") == "inf");
}

TEST_CASE("the worst order may change with the time that is left") {
  // After T, the top fails either with X, or with three quick stages that are slower at first.
  const std::string model =
      R"(toplevel or(and(pand(A, B), X), and(pand(B, A), Y)); D = fdep(T, A, B); S = seq(T, X); R = seq(T, Y);
                               T lambda=1; A lambda=0; B lambda=0; X lambda=1; Y lambda=6 phases=3;)";
  const auto choice = [](double left, bool worst) {
    const double slow = -std::expm1(-left);
    const double quick = 1 - std::exp(-6 * left) * (1 + 6 * left + 18 * left * left);
    return worst ? std::max(slow, quick) : std::min(slow, quick);
  };
  constexpr int kSlices = 200'000;
  for (const bool worst : {true, false}) {
    double expected = 0;
    for (int i = 0; i < kSlices; ++i)
      expected += std::exp(-(i + 0.5) / kSlices) * choice(1 - (i + 0.5) / kSlices, worst) / kSlices;
    CHECK(
        relative_error(std::stod(value_of(model, "--time 1", worst ? "unreliability" : "unreliability_min")),
                       expected) < 1e-9);
  }
  CHECK(value_of(model, "--mttf", "mttf") == "1.5");
  CHECK(value_of(model, "--mttf", "mttf_max") == "2");
}

TEST_CASE("a chain that is too large gives bounds that hold") {
  const eval::Request request{{Rational(20)}, false};
  const ExtendedDouble exact =
      evaluate_within(kPool, 100'000'000, request).points.at(0).odds.worst.unreliability.wide();
  ExtendedDouble gap = 2;
  for (const std::size_t steps : {100U, 20'000U}) {
    const eval::Evaluation bounded = evaluate_within(kPool, steps, request);
    REQUIRE(bounded.points_spread == eval::RangeKind::Bounds);
    const ExtendedDouble lower = bounded.points.at(0).odds.best.unreliability.wide();
    const ExtendedDouble upper = bounded.points.at(0).odds.worst.unreliability.wide();
    CHECK((lower <= exact && exact <= upper && upper - lower < gap));
    gap = upper - lower;
  }
  const eval::Evaluation bounded = evaluate_within(kPool, 20'000, {{}, true});
  CHECK(bounded.mttf_spread == eval::RangeKind::Bounds);
  CHECK((bounded.mttf->worst.wide() < mttf(kPool) && mttf(kPool) < bounded.mttf->best.wide()));
}

TEST_CASE("bounds are labelled, and never printed as the result") {
  const eval::Evaluation bounded = evaluate_within(kPool, 1000, {{Rational(1)}, true});
  CHECK(bounded.has_bounds());
  const Outcome json = {0, report::write_results(eval::tabulate(bounded), {report::Format::Json}), {}};
  CHECK(json.says(R"("unreliability": null, "lower": )"));
  CHECK(json.says(R"("mttf": null)"));
  CHECK(json.says("bounds from a partial Markov chain"));
  const Outcome table = {0, report::write_results(eval::tabulate(bounded), {}), {}};
  CHECK(table.out.starts_with("time  lower "));
  CHECK(table.says("MTTF: between "));
}

TEST_CASE("spare modules of different pools may share a component that ignores dormancy") {
  const std::string parts =
      "toplevel and(csp(A[1], S[1]), csp(A[2], S[2])); A[1..2] lambda=1; X[1..2] lambda=2 dorm=0;";
  const std::string shared = parts + "S[i in 1..2] = or(X[i], Net); Net lambda=0.5 dorm=1;";
  const std::string linked = parts + "S[i in 1..2] = or(X[i]); F = fdep(Net, X[*]); Net lambda=0.5;";
  CHECK(relative_error(mttf(shared), mttf(linked)) < 1e-11);
  CHECK(run("check -", shared).says("warning: 'Net' makes spare modules overlap"));
  CHECK(run("check -", replaced(shared, "dorm=1", "dorm=0.5")).status == 2);
  CHECK(run("check -",
            "toplevel wsp(or(A, Net), or(B, Net)); A lambda=1; B lambda=1 dorm=1; Net lambda=1 dorm=1;")
            .status == 2);
}

// Each of these gave a wrong answer in some other tool.
TEST_CASE("reductions leave the hard cases alone") {
  const double e = std::exp(-1);
  SUBCASE("a spare gate that cannot reach the top still takes the spare") {
    CHECK(relative_error(
              mttf("toplevel G; G = csp(A, S); Other = csp(B, S); A lambda=1; B lambda=1; S lambda=1;"),
              1.5) < 1e-12);
  }
  SUBCASE("a spare gate that cannot reach the top still wakes a trigger") {
    CHECK(relative_error(
              mttf("toplevel X; X lambda=0; F = fdep(S, X); Other = csp(B, S); B lambda=1; S lambda=1;"), 2) <
          1e-12);
  }
  SUBCASE("an event below a mutex matters though it cannot reach the top") {
    CHECK(relative_error(unreliability("toplevel A; M = mutex(A, B); A lambda=1; B lambda=3;", "inf"), 0.25) <
          1e-12);
  }
  SUBCASE("equal branches are not symmetric across a restriction or a dependency") {
    const std::string branches =
        "toplevel pand(and(or(A, C), or(B, D)), Z); Z lambda=1; A lambda=1; B lambda=1; C lambda=1; D "
        "lambda=1;";
    for (const std::string tie : {"S = seq(A, B);", "F = fdep(Z, A);", "M = mutex(A, Z);"}) {
      CHECK(relative_error(value_of(branches + tie, "--time 1", "unreliability"),
                           value_of(branches + tie, "--time 1 --disable symmetry", "unreliability")) < 1e-12);
    }
  }
  SUBCASE("a gate above the top restricts it") {
    CHECK(relative_error(
              unreliability("toplevel A; Above = or(A); S = seq(B, Above); A lambda=1; B lambda=1;", "1"),
              1 - 2 * e) < 1e-12);
  }
  SUBCASE("a dependency waits while a seq blocks it, and is idle once its dependent has failed") {
    const std::string parts = "S = seq(A, B); A lambda=1; T lambda=1;";
    CHECK(relative_error(mttf("toplevel B; B lambda=0; F = fdep(T, B);" + parts), 1.5) < 1e-12);
    CHECK(relative_error(mttf("toplevel B; B lambda=1; F = fdep(T, A);" + parts), 1.5) < 1e-12);
  }
  SUBCASE("a shared cold spare sleeps at the start") {
    CHECK(relative_error(mttf("toplevel or(csp(A, S), csp(B, S)); A lambda=1; B lambda=1; S lambda=1;"), 1) <
          1e-12);
  }
  SUBCASE("time 0") {
    CHECK(unreliability("toplevel csp(A, B); A lambda=1; B lambda=1;", "0") == 0);
    CHECK(unreliability(
              "toplevel and(csp(A, B), C); F = fdep(A, C); A prob=0.5; B prob=0.25 dorm=0; C lambda=1;",
              "0") == 0.125);
  }
}

TEST_CASE("pools whose spares share a cause of failure are solved apart") {
  const std::string pools =
      "param n = 2; toplevel or(Pool[*]); Pool[i in 1..n] = and(wsp(A[i], S[i]), wsp(B[i], S[i]));"
      "S[i in 1..n] = or(C[i], T); A[1..n] lambda=1; B[1..n] lambda=2; C[1..n] lambda=3 dorm=0.5;"
      "T dorm=1 lambda=0.7;";
  for (const std::string gate : {"and(", "or(", "pand(", "por-excl("}) {
    for (const std::string top : {"Pool[*]", "Pool[*], and(T, A[1])", "Pool[*], and(C[1], A[2])"}) {
      const std::string model = replaced(replaced(pools, "and(", gate), "Pool[*]", top);
      CAPTURE(model);
      CHECK(relative_error(value_of(model, "--time 1", "unreliability"),
                           value_of(model, "--time 1 --disable simplify", "unreliability")) < 1e-12);
    }
  }
  // With T sure to fail at once, a pool is its two primaries.
  const std::string many = replaced(replaced(pools, "n = 2", "n = 40"), "lambda=0.7", "shape=2 scale=1e-20");
  CHECK(relative_error(reliability(many, "1"), std::pow(1 - std::expm1(-1) * std::expm1(-2), 40)) < 1e-12);
}

}  // namespace failtime::test

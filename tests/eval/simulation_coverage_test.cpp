#include <fmt/format.h>

#include <array>
#include <cmath>
#include <numbers>

#include "eval/simulation_support.h"
#include "support/tree.h"

// Steep laws and heavy tails. bench/coverage.py measures the same on more models.

namespace failtime::test {
namespace {

std::string extreme_law(Dice& dice) {
  constexpr std::array kLaws = {"shape=50 scale=", "shape=20 scale=", "shape=3 scale=",  "shape=0.4 scale=",
                                "stddev=3 mean=",  "stddev=2 mean=",  "stddev=0.1 mean="};
  return fmt::format("{}{}", kLaws.at(dice.below(kLaws.size())),
                     1 + 0.25 * static_cast<double>(dice.below(4)));
}

std::string extreme_model(Dice& dice, std::string_view gates, std::string_view attribute) {
  std::string model = fmt::format("toplevel {};", gates);
  for (const char name : std::string_view("ABCD")) {
    if (gates.find(name) != std::string_view::npos)
      model += fmt::format(" {} {} {};", name, extreme_law(dice), attribute);
  }
  return model;
}

}  // namespace

TEST_CASE("each method and measure covers the exact value under steep laws and heavy tails") {
  struct Family {
    std::string gates, attribute, question, sampling, measure;
    std::size_t runs;
  };
  const std::vector<Family> families = {
      {"or(wsp(A, B), pand(C, D))", "dorm=0.3", "--time 1.5", "--method direct --samples 2000",
       "unreliability", 60},
      {"or(3of4(A, B, C, D), and(A, B))", "", "--time 1.7", "--method stratified --samples 2000",
       "unreliability", 60},
      {"or(csp(A, B), pand(C, D))", "", "--time 0.7", "--method rare --samples 4000", "unreliability", 40},
      {"wsp(A, B, C)", "dorm=0.3", "--time 0.9", "--samples 4000", "unreliability", 40},
      {"and(A, or(B, C))", "", "--mttf", "--samples 500", "mttf", 60},
      {"A", "repair=1", "--availability", "--samples 10", "unavailability", 20}};
  for (const auto& [gates, attribute, question, sampling, measure, runs] : families) {
    std::size_t compared = 0;
    std::size_t covered = 0;
    for (std::uint64_t seed = 0; seed < count_seeds(runs); ++seed) {
      Dice dice(seed);
      const std::string model = extreme_model(dice, gates, attribute);
      const double truth = std::stod(value_of(model, question, measure));
      const ConfidenceLimits limits = limits_in(
          simulated(model, fmt::format("{} {} --plain --seed {}", question, sampling, seed)).at(0), measure);
      if (limits.upper > 20 * limits.lower) continue;
      ++compared;
      covered += limits.covers(truth) ? 1U : 0U;
    }
    INFO(gates, " ", question, ": ", covered, " of ", compared);
    CHECK(compared >= count_seeds(runs) * 3 / 4);
    // So few runs of true 95% intervals fall below this once in a hundred times.
    CHECK(static_cast<double>(covered) >= 0.95 * static_cast<double>(compared) - 0.6 * std::sqrt(compared));
  }
}

TEST_CASE("importance sampling finds the failures that need very short lives") {
  struct Case {
    std::string model, times;
    double truth;  ///< At the first time.
  };
  const std::string warm =
      "toplevel wsp(A, B, C); A shape=20 scale=1000; B shape=20 scale=1000 dorm=0.3; C lambda=0.01 dorm=0.5;";
  // Early on, n lives of shape k fit into t with the chance (k! t^k)^n / (nk)!.
  const double pair = std::exp(2 * (std::lgamma(31) + 30 * std::log(0.5)) - std::lgamma(61));
  const std::vector<Case> cases = {
      {warm, "300", 8.653139005e-30},
      {warm, "200,280", 6.39103122e-37},
      {"toplevel wsp(A, B, C); A shape=40 scale=1; B shape=40 scale=1 dorm=0.3; C life=gamma(0.1, 1/60) "
       "dorm=0.5;",
       "1", 1.460069362e-17},
      {"toplevel or(csp(A, B), Easy); A shape=30 scale=1; B shape=30 scale=1; Easy prob=1e-36;", "0.5",
       pair + 1e-36},
      {"toplevel or(Pair[*], Easy); Pair[i in 1..12] = csp(X[i, *]); X[1..12, 1..2] shape=30 scale=1; Easy "
       "prob=1e-36;",
       "0.5", 12 * pair + 1e-36},
      {"toplevel or(and(pand(X, A), wsp(A, B)), Easy); F = fdep(B, X); X lambda=0; A lambda=1; B lambda=1 "
       "dorm=1e-9; Easy prob=1e-10;",
       "1", 1e-9 * (1 - 2 / std::numbers::e) + 1e-10}};
  for (const auto& [model, times, truth] : cases) {
    for (int seed = 0; seed < 2; ++seed) {
      const ConfidenceLimits found = limits_in(
          simulated(model, fmt::format("--time {} --samples 20000 --seed {}{}", times, seed, kSurely)).at(0));
      CHECK_MESSAGE(found.pins(truth, 1), model, " ", found.lower, " ", found.upper, " ", truth);
    }
  }
}

TEST_CASE("importance sampling says when it cannot tell, and its limits hold all the same") {
  const std::string model = "toplevel csp(A, B); A shape=30 scale=1; B shape=30 scale=1;";
  const std::string options = "--time 0.5 --plain --method rare --samples 10";
  CHECK(run("simulate - " + options, model).says("cannot tell"));
  const ConfidenceLimits limits = limits_in(simulated(model, options).at(0));
  CHECK((limits.covers(unreliability(model, "0.5")) && limits.upper > 0.1));
}

TEST_CASE("the limits of the MTTF allow for a heavy tail, and for none that the gates cut off") {
  const auto covered = [](const std::string& model, double truth) {
    int count = 0;
    for (int seed = 0; seed < 100; ++seed) {
      const std::string options = fmt::format("--mttf --plain --samples 1000 --seed {}", seed);
      count += limits_in(simulated(model, options).at(0), "mttf").covers(truth) ? 1 : 0;
    }
    return count;
  };
  CHECK(covered("toplevel A; A mean=0 stddev=3;", std::exp(4.5)) >= 93);
  CHECK(covered("toplevel A; A shape=0.1 scale=1;", std::tgamma(11)) >= 93);
  CHECK(covered("toplevel B; S = seq(A, B); A mean=0 stddev=3; B lambda=1;", std::exp(4.5) + 1) >= 93);
  const std::string series = "toplevel or(A[*]); A[1..20] mean=0 stddev=3;";
  const Row row = simulated(series, fmt::format("--mttf{}", kSurely)).at(0);
  CHECK(limits_in(row, "mttf").pins(mttf(series), 50));
  const Outcome precise =
      run("simulate - --mttf --plain --rel-error 0.2 --samples 20000", "toplevel A; A mean=0 stddev=3;");
  CHECK((precise.status == 3 && precise.says("was not reached")));
}

TEST_CASE("the limits of the long run allow for what has not yet settled") {
  const std::string heavy = "toplevel A; A mean=0 stddev=2.5 repair=0.2;";
  const ConfidenceLimits found =
      limits_in(simulated(heavy, "--availability --plain --samples 300").at(0), "unavailability");
  CHECK(found.pins(0.1801159544, 0.1));
  // Nearly every life is found to have ended at the fourth inspection, so the rounds stay in step.
  const double down = 1 - 100 * std::tgamma(1.02) / (30 * (3 + std::exp(-std::pow(0.9, 50))));
  const std::string steep = "A shape=50 scale=100; I = insp(30, A);";
  const Row row = simulated("toplevel A;" + steep, "--availability --plain --samples 100").at(0);
  CHECK(limits_in(row, "unavailability").pins(down, 0.05));
  const Outcome locked =
      run("simulate - --availability",
          "toplevel and(A[*]); A[1..2] shape=50 scale=100; I[i in 1..2] = insp(65, A[i]);");
  CHECK((locked.status == 3 && locked.says("still remembers its start")));
}

}  // namespace failtime::test

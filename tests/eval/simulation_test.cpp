#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "eval/simulation_support.h"
#include "support/naive_repair.h"
#include "support/tree.h"

namespace failtime::test {
namespace {

const std::string& rare_static() {
  static const std::string model =
      "toplevel or(and(Train[*]), atleast(5, Sensor[*]), and(Bus, Relay)); Train[i in 1..3] = or(Pump[i], "
      "Valve[i], Fuse[i, *]);"
      "Pump[1..3] lambda=3e-5; Valve[1..3] prob=1e-5; Fuse[1..3, 1..8] lambda=4e-6; Sensor[1..20] "
      "lambda=5e-4; Bus lambda=1e-9; Relay lambda=2e-4;";
  return model;
}

const std::string& rare_dynamic() {
  static const std::string model =
      "toplevel or(and(wsp(P1, S), wsp(P2, S), Grid), pand(A, B, C), csp(D[*])); F = fdep(T, A);"
      "P1 lambda=8e-4; P2 lambda=8e-4; S lambda=8e-4 dorm=0.1; Grid lambda=1e-3; T lambda=1e-4; A "
      "lambda=1e-4; B lambda=1e-4; C lambda=1e-4; D[1..6] lambda=0.025;";
  return model;
}

}  // namespace

TEST_CASE("95% intervals cover the exact value about 95% of the time") {
  struct Case {
    std::string model, options, measure;
  };
  const std::string bridge =
      "toplevel connects(G, from(S), to(T)); network G { junction S, A, B, T; S -- A via e[1]; S -- B via "
      "e[2]; A -- B via e[3]; A -- T via e[4]; B -- T via e[5]; }"
      "e[i in 1..5] lambda=0.1 * i;";
  const std::string pool =
      "toplevel or(wsp(A, S), wsp(B, S), pand(C, D)); A lambda=1; B lambda=0.5; S lambda=1 dorm=0.3; C "
      "lambda=1; D lambda=2 phases=2;";
  const std::string worn =
      "toplevel wsp(A, B, C); A shape=2 scale=1; B shape=0.7 scale=1 dorm=0.2; C mean=0 stddev=0.5 dorm=0.5;";
  const std::string repaired =
      "toplevel and(wsp(A, B), C); A lambda=1 repair=2; B lambda=1 dorm=0.5 repair=1; C lambda=1 phases=2 "
      "interval=1; I insp1 C;";
  const std::vector<Case> cases = {{bridge, "--time 1", "unreliability"},
                                   {bridge, "--mttf", "mttf"},
                                   {pool, "--time 1", "unreliability"},
                                   {worn, "--time 2", "unreliability"},
                                   {worn, "--mttf", "mttf"},
                                   {repaired, "--time 10", "unreliability"},
                                   {repaired, "--availability --time 2.5", "unavailability"},
                                   {"toplevel and(A, B); A lambda=1 repair=2; B lambda=3 repair=1;",
                                    "--availability", "failure_frequency"},
                                   {rare_static(), "--time 1", "unreliability"},
                                   {rare_dynamic(), "--time 1", "unreliability"}};
  const std::size_t seeds = count_seeds(200);
  for (const auto& [model, options, measure] : cases) {
    const double truth = std::stod(value_of(model, options, measure));
    std::size_t covered = 0;
    for (std::size_t seed = 0; seed < seeds; ++seed)
      covered +=
          limits_in(simulated(model, fmt::format("{} --plain --samples 1500 --seed {}", options, seed)).at(0),
                    measure)
                  .covers(truth)
              ? 1U
              : 0U;
    INFO(model, " ", options, ": ", covered, " of ", seeds);
    CHECK(static_cast<double>(covered) >= 0.91 * static_cast<double>(seeds));
    CHECK(static_cast<double>(covered) <= 0.99 * static_cast<double>(seeds));
  }
}

TEST_CASE("random dynamic trees agree with the exact methods, at both ends") {
  std::size_t compared = 0;
  std::size_t narrow = 0;
  std::size_t with_order = 0;
  for (std::uint64_t seed = 0; seed < count_seeds(400); ++seed) {
    Dice dice(seed);
    const std::string model = to_galileo(random_dynamic_tree(dice));
    INFO("seed ", seed, "\n", model);
    const Outcome exact = run("eval - --as dft --format csv --time 0,0.05,1,inf", model);
    if (exact.status != 0) continue;
    const std::string method = seed % 2 == 0 ? "direct" : "rare";
    const std::vector<Row> rows = simulated(
        model, fmt::format("--as dft --time 0,0.05,1,inf --samples 8000 --method {}{}", method, kSurely));
    for (std::size_t i = 0; const Row& row : exact.rows()) {
      const ConfidenceLimits limits = limits_in(rows.at(i++));
      INFO(row.at("time"), ": ", row.at("unreliability"), " in ", limits.lower, " to ", limits.upper);
      CHECK(limits.covers(std::stod(row.at("unreliability"))));
      if (row.contains("unreliability_min")) CHECK(limits.covers(std::stod(row.at("unreliability_min"))));
      ++compared;
      narrow += limits.upper < 2 * limits.lower ? 1U : 0U;
      with_order += row.count("unreliability_min");
    }
  }
  INFO(compared, " values, ", narrow, " with narrow limits, ", with_order, " with an order");
  CHECK(compared >= 3 * count_seeds(400));
  // Many values are 0, as nearly all at time 0 are, and limits that start at 0 are never narrow.
  CHECK(narrow >= compared / 3);
  CHECK(with_order > 0);
}

TEST_CASE("random trees with repair agree with a naive chain when simulated") {
  std::size_t long_runs = 0;
  for (std::uint64_t seed = 0; seed < count_seeds(60); ++seed) {
    Dice dice(seed);
    const RepairTree tree = random_repair_tree(dice);
    INFO("seed ", seed, "\n", tree.as_galileo());
    const RepairResults expected = solve_naively(tree, 4);
    const std::vector<Row> rows =
        simulated(tree.as_galileo(), fmt::format("--availability --time 4,inf --samples 500{}", kSurely));
    CHECK(limits_in(rows.at(0)).covers(expected.unreliability));
    CHECK(limits_in(rows.at(0), "unavailability").covers(expected.unavailability));
    long_runs += expected.has_settled ? 1U : 0U;
    if (expected.has_settled)
      CHECK(limits_in(rows.at(1), "unavailability")
                .covers(expected.long_unavailability < 1e-12 ? 0 : expected.long_unavailability));
  }
  CHECK(long_runs >= count_seeds(60) / 2);
}

TEST_CASE("a history with repair ends once the top can no longer fail") {
  // B must fail while A is down, which has the chance 1/3.
  const ConfidenceLimits ever = limits_in(simulated("toplevel pand(A, B); A lambda=1 repair=1; B lambda=1;",
                                                    fmt::format("--time inf --samples 4000{}", kSurely))
                                              .at(0));
  CHECK(ever.covers(1.0 / 3));
  CHECK(ever.upper < 0.4);
}

TEST_CASE("every law and construct is sampled as it is solved") {
  const Scratch scratch(std::map<std::string, std::string>{{"wear.csv", "0,0.1\n1,0.1\n2,0.6\n3,1\n"}});
  const std::string parts =
      " A lambda=1; B lambda=1; markov Wear { up New, Worn; down Broken; New -> Worn at 1; Worn -> New at 2; "
      "Worn -> Broken at 1; }"
      "markov Fix { up U; down D, E; U -> D at 1; D -> E at 2; D -> U at 1; E -> U at 3; }";
  for (const std::string gates :
       {"toplevel csp(A, X); X life=gamma(0.4, 2);", "toplevel wsp(A, X); X life=table(\"wear.csv\") dorm=2;",
        "toplevel wsp(A, X); X life=table(\"wear.csv\") dormant=weibull(2, 1);",
        "toplevel pand(X, A); X markov=Wear;",
        "toplevel and(X, Y); S = seq(X, Y); X shape=2 scale=1; Y lambda=2 phases=3;",
        "toplevel and(A, X); X lambda=2 prob=0.5;",
        "toplevel xor(pand(A, B), X); X unavailability=0.5 + 0.4 * sin(3 * time);",
        "toplevel or(and(A, X), pand(B, A)); X lambda=3 transient=true;",
        "toplevel demand(3, sum(X, Y)); X levels=[2: 0.5, 1: 0.3, 0: 0.2]; Y lambda=0.3 capacity=2;",
        "toplevel 2of3(A, B, X); G = ccf(beta(0.2), A, B); X prob=0.3;",
        "toplevel and(X, Y); X markov=Fix; Y lambda=1 prob=0.7 repair=1;",
        "toplevel and(X, A); X lambda=1 repair=3; I 2insp4 X; F = pdep(0.3, X, A);"}) {
    CAPTURE(gates);
    const std::vector<Row> exact = run("eval - --format csv --time 0.3,1,2.5", gates + parts).rows();
    REQUIRE(exact.size() == 3);
    for (const std::string options : {"--time 0.3,1,2.5 --method direct", "--time 0.3,1,2.5"}) {
      const std::vector<Row> rows = simulated(gates + parts, options + std::string(kSurely));
      for (std::size_t i = 0; i < 3; ++i)
        CHECK(limits_in(rows.at(i)).covers(std::stod(exact[i].at("unreliability"))));
    }
  }
}

TEST_CASE("a failure probability near 1e-12 is found within 5% from a million samples") {
  for (const std::string& model : {rare_static(), rare_dynamic()}) {
    const double truth = unreliability(model, "1");
    CHECK((truth > 5e-13 && truth < 2e-12));
    const Outcome outcome = run("simulate - --time 1 --plain --samples 500000 --format json", model);
    CHECK(std::stod(split(outcome.out, "\"total_samples\": ").at(1)) <= 1e6);
    const ConfidenceLimits limits = limits_in(simulated(model, "--time 1 --plain --samples 500000").at(0));
    CHECK((limits.lower > 0.95 * truth && limits.upper < 1.05 * truth));
  }
}

TEST_CASE("a rare order is found beside an easier way to fail") {
  struct Case {
    std::string race, laws;
    double truth;
  };
  const std::vector<Case> cases = {
      {"pand(A, B)", "A shape=2 scale=1e4; B shape=2 scale=10;", 1 / (1 + 1e6)},
      {"por(A, B)", "A lambda=1e-7; B lambda=1;", 1 / (1 + 1e7)},
      {"pand(A, D, B)", "A lambda=1e-4; D lambda=1e-4; B lambda=1;", 1e-4 / 1.0002 * 1e-4 / 1.0001},
      {"pand(A, B)", "A shape=50 scale=7500; B shape=50 scale=5000;", 1 / (1 + std::pow(1.5, 50))},
      {"pand(A, B)", "A lambda=0.1 phases=10; B lambda=0.7;", std::pow(0.125, 10)}};
  for (const auto& [race, laws, truth] : cases) {
    const std::string model = fmt::format("toplevel or({}, and(C, B)); {} C lambda=1e-16;", race, laws);
    for (int seed = 0; seed < 5; ++seed) {
      const ConfidenceLimits found = limits_in(
          simulated(model, fmt::format("--time 8760 --samples 20000 --seed {}{}", seed, kSurely)).at(0));
      INFO(model, " ", found.lower, " ", found.upper);
      CHECK(found.covers(truth + 8.76e-13));
      CHECK(found.upper < 2 * truth);
    }
  }
}

TEST_CASE("the long run is sampled only once the start is forgotten") {
  struct Case {
    std::string model;
    double truth;
  };
  // In the end the spare is dead, the trigger has fired, and the two lives are out of step.
  const double down = 1 / (1 + 100 * std::tgamma(1.02));
  const std::vector<Case> cases = {
      {"toplevel csp(A, B); A lambda=0.01 repair=1; B shape=2 scale=100;", 0.01 / 1.01},
      {"toplevel X; F = fdep(and(A[*]), X); X lambda=0; A[1..2] shape=2 scale=1 repair=100;", 1},
      {"toplevel and(A[*]); A[1..2] shape=50 scale=100 repair=1;", down * down}};
  for (const auto& [model, truth] : cases) {
    const ConfidenceLimits found = limits_in(
        simulated(model, fmt::format("--availability --samples 200{}", kSurely)).at(0), "unavailability");
    INFO(model, " ", found.lower, " ", found.upper);
    CHECK(found.covers(truth));
    CHECK(found.lower > truth / 2);
  }
  CHECK(run("simulate - --availability --plain",
            "markov M() { up A; down B, C; A -> B at 1; B -> A at 1; B -> C at 1e-6; } toplevel X; X "
            "markov=M();")
            .says("leaves for good"));
}

TEST_CASE("the upper limit of the MTTF allows for lives that no sample had") {
  const auto mean = [](const std::string& model) {
    return limits_in(simulated(model, "--mttf --plain --samples 1000").at(0), "mttf");
  };
  for (const std::string model :
       {"toplevel and(pand(A, B), C); A lambda=1e7; B lambda=1; C lambda=1 repair=1;",
        "toplevel and(A, B); A prob=1 repair=1e-7; B lambda=1;"})
    CHECK_MESSAGE(std::isinf(mean(model).upper), model);
  CHECK(
      mean("toplevel and(A, or(B, C)); A lambda=1; B lambda=1 prob=0.999999; C lambda=1e-9;").covers(1001.5));
  CHECK(mean("toplevel or(A, C); A lambda=1; C lambda=1e-9;").upper < 1.2);
  CHECK(std::isfinite(mean("toplevel pand(A, B); A lambda=1; B lambda=1 repair=1;").upper));
}

TEST_CASE("an interval is honest when no failure was seen") {
  const std::string model = "toplevel and(A, B); A lambda=1e-6 repair=1; B lambda=1e-6 repair=1;";
  const ConfidenceLimits none = limits_in(simulated(model, "--time 10 --plain --samples 1000").at(0));
  CHECK(none.value == 0);
  CHECK(relative_error(none.upper, 1 - std::pow(0.025, 1e-3)) < 1e-9);
  CHECK(limits_in(simulated(model, "--availability --plain --samples 1000").at(0), "unavailability")
            .covers(1e-12));
  CHECK(limits_in(simulated(rare_static(), "--time 1 --plain --method stratified --samples 100").at(0))
            .covers(unreliability(rare_static(), "1")));
  CHECK(
      simulated("toplevel pand(A, B); A lambda=1e9; B lambda=1;", "--mttf --plain").at(0).at("mttf_upper") ==
      "inf");
  CHECK(simulated("toplevel pand(A, B); A lambda=1; B lambda=1;", "--mttf --plain").at(0).at("mttf") ==
        "inf");
}

TEST_CASE("only what cannot be solved is sampled") {
  // A Weibull law of a shape this near 1 is exponential to six digits, but no Markov chain takes it.
  const auto plant = [](const std::string& law) {
    return fmt::format(
        "toplevel or(Easy, and(Pool[*], Rare)); Pool[i in 1..2] = or(wsp(P[i, 1], S[i]), wsp(P[i, 2], S[i]));"
        "P[1..2, 1..2] {0}; S[1..2] {0} dorm=0.2; Rare prob=1e-15; Easy = wsp(A, B); A lambda=1e-8; B "
        "lambda=1e-8 dorm=0.5;",
        law);
  };
  const std::string model = plant("shape=1.000001 scale=1");
  CHECK(run("eval - --time 1", model).status == 3);
  const double truth = unreliability(plant("lambda=1"), "1");
  std::size_t covered = 0;
  for (int seed = 0; seed < 200; ++seed)
    covered += limits_in(simulated(model, fmt::format("--time 1 --samples 1000 --seed {}", seed)).at(0))
                       .covers(truth)
                   ? 1U
                   : 0U;
  CHECK((covered >= 182 && covered <= 198));
  CHECK(limits_in(simulated(model, "--time 1 --method direct").at(0)).upper < 1.02 * truth);
  const Row whole = simulated(plant("lambda=1"), "--time 1 --mttf").at(0);
  CHECK(whole.at("samples") == "0");
  CHECK(relative_error(limits_in(whole).value, truth) < 1e-12);
}

TEST_CASE("what is solved instead of sampled is right on both sides of a half") {
  const auto check = [](const Row& row, const std::string& measure, double truth) {
    const auto [value, lower, upper] = limits_in(row, measure);
    CHECK_MESSAGE(relative_error(value, truth) < 1e-9, measure);
    CHECK_MESSAGE((lower <= value && value <= upper && upper - lower < 3e-9 * truth), measure);
  };
  for (const double time : {1e-20, 0.1, 0.69, 0.7, 3.0, 100.0}) {
    CAPTURE(time);
    const Row row =
        simulated("toplevel A; A lambda=1 repair=1/3;", fmt::format("--availability --time {}", time)).at(0);
    CHECK(row.at("samples") == "0");
    check(row, "unreliability", -std::expm1(-time));
    check(row, "reliability", std::exp(-time));
    check(row, "unavailability", -0.75 * std::expm1(-time * 4 / 3));
    check(row, "availability", 0.25 + 0.75 * std::exp(-time * 4 / 3));
  }
  const Row long_run = simulated("toplevel A; A lambda=3 repair=1;", "--availability").at(0);
  check(long_run, "unavailability", 0.75);
  check(long_run, "availability", 0.25);
  const Row tiny = simulated("toplevel csp(A[*]); A[1..2] shape=300 scale=1000;", "--time 1").at(0);
  CHECK(relative_error(tiny.at("upper"), "1e-1000") < 1e-9);
  const std::string ordered = "toplevel pand(A, B); F = fdep(T, A, B); T lambda=1; A lambda=0; B lambda=0;";
  const Row ends = simulated(ordered, "--time 2").at(0);
  CHECK(relative_error(limits_in(ends).value, -std::expm1(-2.0)) < 1e-9);
  CHECK(ends.at("unreliability_min") == "0");
  CHECK(ends.at("reliability_max") == "1");
  CHECK(run("cutsets - --time 2 --format json", ordered).says("\"worst_order\": true"));
}

TEST_CASE("the limits of many sampled parts hold where each saw about one failure, or one survivor") {
  // A shape next to 1 keeps the pools from being solved, and leaves them this closed form.
  const auto pool = [](double t) { return 1 - 4 * std::exp(-t) + (3 + 2 * t) * std::exp(-2 * t); };
  const auto misses = [](const std::string& gate, double time, double truth) {
    const std::string model = fmt::format(
        "toplevel {0}(P[*]); P[i in 1..30] = and(csp(A[i], S[i]), csp(B[i], S[i]));"
        "A[1..30] {1}; B[1..30] {1}; S[1..30] {1};",
        gate, "shape=1.00000001 scale=1");
    int count = 0;
    for (int seed = 0; seed < 40; ++seed) {
      const std::string options =
          fmt::format("--time {} --samples 1000 --method direct --confidence 0.9999 --seed {}", time, seed);
      count += limits_in(simulated(model, options).at(0)).covers(truth) ? 0 : 1;
    }
    return count;
  };
  CHECK(misses("and", 9.5, std::pow(pool(9.5), 30)) == 0);
  CHECK(misses("or", 0.08, 1 - std::pow(1 - pool(0.08), 30)) == 0);
}

TEST_CASE("a probability below the range of the weights gets limits that hold") {
  for (const int count : {25, 30, 31, 40}) {
    const Row row =
        simulated(fmt::format("toplevel and(X[*]); X[1..{}] prob=1e-10;", count), "--plain --samples 2000")
            .at(0);
    const long double truth = std::pow(1e-10L, count);
    INFO(count, " components");
    CHECK(std::stold(row.at("lower")) <= truth * (1 + 1e-9L));
    CHECK(std::stold(row.at("upper")) >= truth * (1 - 1e-9L));
  }
}

TEST_CASE("beside a sampled part, an integral too small to be known gives limits and no digits") {
  const std::string model =
      "toplevel or(and(L[*]), csp(P, S)); L[i in 1..2] = wsp(Pump[i], Spare); Pump[1..2] shape=2 scale=1e6;"
      "Spare shape=2 scale=1e6 dorm=0.1; P shape=2 scale=1; S shape=2 scale=1;";
  for (const int time : {30, 40, 45}) {
    const long double t = time;
    const long double truth = t * std::sqrt(std::acos(0.0L)) * std::exp(-t * t / 2);
    const std::string json =
        run(fmt::format("simulate - --time {} --samples 1000 --method direct --format json", time), model)
            .out;
    const auto number = [&json](const std::string& key) {
      return std::stold(json.substr(json.find('"' + key + '"') + key.size() + 3));
    };
    INFO(json);
    CHECK(number("reliability_lower") <= truth);
    CHECK(number("reliability_upper") >= truth);
    CHECK(number("reliability") <= truth * 1.01);
  }
}

TEST_CASE("sampling stops at the precision that is asked for") {
  const std::string model = "toplevel wsp(A, B); A lambda=1; B lambda=1 dorm=0.5;";
  const Row row = simulated(model, "--time 1 --mttf --plain --rel-error 0.5%").at(0);
  const ConfidenceLimits limits = limits_in(row);
  CHECK(limits.upper - limits.value <= 0.005 * limits.value);
  CHECK(limits.upper - limits.value > 0.004 * limits.value);
  const Outcome short_of_it = run("simulate - --time 1 --plain --rel-error 0.001 --samples 5000", model);
  CHECK((short_of_it.status == 3 && short_of_it.says("was not reached")));
}

TEST_CASE("the real wiring: stratified sampling beats the errors of the published study") {
  struct Case {
    std::string top;
    int size;
    double published;
  };
  for (const auto& [top, size, published] :
       {Case{"Terminal", 2048, 0.00134}, Case{"Broadcast", 1024, 0.00098}, Case{"Network", 16, 0.00084}}) {
    for (const std::string switches : {"0.99", "0.999"}) {
      const std::string model =
          fmt::format("\"{}\" --top {} --set N={} --set rate=1 --time -ln({}) --format csv",
                      in_repository("models/wiring/shuffle_exchange.drbd"), top, size, switches);
      const double truth = std::stod(run("eval " + model).rows().at(0).at("reliability"));
      std::vector<double> errors;
      for (int seed = 0; seed < 15; ++seed) {
        const Outcome outcome =
            run(fmt::format("simulate {} --plain --method stratified --samples 6000 --seed {}", model, seed));
        errors.push_back(std::abs(std::stod(outcome.rows().at(0).at("reliability")) - truth));
      }
      std::ranges::sort(errors);
      INFO(top, " ", switches, ": ", errors[7], " of ", truth);
      CHECK(errors[7] < published);
    }
  }
}

}  // namespace failtime::test

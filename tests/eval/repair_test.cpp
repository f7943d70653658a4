#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "support/harness.h"
#include "support/naive_repair.h"

namespace failtime::test {
namespace {

double long_run(const std::string& model, const std::string& column) {
  return std::stod(value_of(model, "--availability", column));
}

double unavailability(const std::string& model, const std::string& time) {
  return std::stod(value_of(model, "--availability --time " + time, "unavailability"));
}

/// Of n units with their own repair, until all are down at once.
double parallel_mttf(int units, double rate, double repair) {
  double sum = 0;
  double passage = 0;
  for (int down = 0; down < units; ++down)
    sum += passage = (1 + down * repair * passage) / ((units - down) * rate);
  return sum;
}

}  // namespace

TEST_CASE("random trees with repair agree with a naive chain") {
  std::size_t means = 0;
  std::size_t settled = 0;
  for (std::uint64_t seed = 0; seed < count_seeds(250); ++seed) {
    Dice dice(seed);
    const RepairTree tree = random_repair_tree(dice);
    const std::string model = tree.as_galileo();
    INFO("seed ", seed, "\n", model);
    const auto time = dice.pick<double>({0.75, 2, 5.25});
    const RepairResults expected = solve_naively(tree, time);
    CHECK(relative_error(unreliability(model, std::to_string(time)), expected.unreliability) < 1e-9);
    CHECK(relative_error(unavailability(model, std::to_string(time)), expected.unavailability) < 1e-9);
    if (expected.mttf > 0) CHECK(relative_error(mttf(model), expected.mttf) < 1e-9);
    means += expected.mttf > 0 ? 1 : 0;
    if (!expected.has_settled) continue;
    ++settled;
    CHECK(std::abs(long_run(model, "unavailability") - expected.long_unavailability) < 1e-10);
    CHECK(std::abs(long_run(model, "failure_frequency") - expected.frequency) < 1e-10);
  }
  CHECK(means > 80);
  CHECK(settled > 150);
}

TEST_CASE("the first failure is not the unavailability") {
  const std::string pair = "toplevel and(A, B); A lambda=1e-9 repair=1; B lambda=1e-9 repair=1;";
  CHECK(relative_error(long_run(pair, "unavailability"), std::pow(1e-9 / (1 + 1e-9), 2)) < 1e-12);
  CHECK(relative_error(long_run(pair, "mean_down_time"), 0.5) < 1e-12);
  CHECK(relative_error(long_run(pair, "mean_up_time"), (1 + 2e-9) / 2e-18) < 1e-12);
  CHECK(relative_error(mttf(pair), (1 + 3e-9) / 2e-18) < 1e-12);
  CHECK(relative_error(reliability(pair, "1e20"), std::exp(-1e20 * 2e-18 / (1 + 3e-9))) < 1e-9);
  CHECK(relative_error(unreliability(pair, "1e-12"), 1e-42) < 1e-9);
  CHECK(value_of(pair, "--mttf --digits 40", "mttf") == "500000001500000000");
  CHECK(value_of("toplevel A; A lambda=1 repair=2;", "--availability --digits 30", "failure_frequency") ==
        "0.666666666666666666666666666667");
}

TEST_CASE("large and stiff chains keep their relative accuracy") {
  // Rates that differ in the 30th digit keep all states apart.
  for (const int units : {7, 12}) {
    const std::string model =
        fmt::format("toplevel and(X[*]); X[i in 1..{}] lambda=1e-3 * (1 + i * 1e-30) repair=1;", units);
    const double mean = parallel_mttf(units, 1e-3, 1);
    CHECK(relative_error(mttf(model), mean) < 1e-9);
    CHECK(relative_error(reliability(model, fmt::format("{}", 3 * mean)), std::exp(-3)) < 1e-9);
    CHECK(relative_error(unreliability(model, "1e-10"), std::pow(1e-13, units)) < 1e-8);
    CHECK(
        relative_error(mttf(replaced(model, "and(X[*]);", fmt::format("or(and(X[*]), Y); Y mttf={};", mean))),
                       mean / 2) < 1e-9);
    const std::string hot = replaced(model, "and(", "hsp(");
    CHECK(relative_error(long_run(hot, "unavailability"), std::pow(1e-3 / 1.001, units)) < 1e-9);
    CHECK(relative_error(long_run(hot, "mean_down_time"), 1.0 / units) < 1e-9);
    CHECK(relative_error(unavailability(hot, "2"), std::pow(-std::expm1(-2.002) * 1e-3 / 1.001, units)) <
          1e-9);
  }
  CHECK(relative_error(mttf("toplevel and(X[*]); X[1..200] lambda=1 repair=1;"), parallel_mttf(200, 1, 1)) <
        1e-9);
}

TEST_CASE("inspections") {
  const std::string tested = "toplevel A; A lambda=0.01; I insp0.1 A;";
  CHECK(unavailability(tested, "0.3") == 0);
  CHECK(relative_error(unavailability(tested, "1000000.35"), -std::expm1(-0.0005)) < 1e-9);
  CHECK(relative_error(long_run(tested, "availability"), -std::expm1(-0.001) / 0.001) < 1e-12);
  CHECK(unavailability("toplevel A; A lambda=1; I = insp(1/3, A);", "1/3") == 0);
  CHECK(unavailability("toplevel A; A lambda=1; I = insp(1/3, A);", "2/3") == 0);
  // It waits for the yearly test, and is then repaired in a minute.
  const double waiting = 8760 / -std::expm1(-0.0876) - 1e5;
  CHECK(relative_error(long_run("toplevel A; A lambda=1e-5 repair=600; I = insp(8760, A);", "mean_down_time"),
                       waiting + 1.0 / 600) < 1e-7);
  // Tests in step are worse than the product of their averages.
  const double together = 1 - 2 * -std::expm1(-1) + -std::expm1(-2) / 2;
  CHECK(relative_error(long_run("toplevel and(A, B); A lambda=1; B lambda=1; I = insp(1, A); J = insp(1, B);",
                                "unavailability"),
                       together) < 1e-12);
  CHECK(relative_error(long_run("toplevel A; A lambda=1 repair=4; I 1insp2 A;", "mean_down_time"), 0.75) <
        1e-12);
}

TEST_CASE("a dependency fires once, and a coin is thrown once") {
  const std::string model = "toplevel A; A lambda=0; T lambda=1 repair=5; F = pdep(0.25, T, A);";
  CHECK(relative_error(unavailability(model, "2"), 0.25 * -std::expm1(-2)) < 1e-12);
  CHECK(relative_error(long_run(model, "unavailability"), 0.25) < 1e-12);
  CHECK(relative_error(unavailability("toplevel A; A prob=0.3 repair=2;", "1"), 0.3 * std::exp(-2)) < 1e-12);
  CHECK(relative_error(long_run("toplevel A; A lambda=1 prob=0.4 repair=3;", "unavailability"), 0.1) < 1e-12);
  CHECK(run("eval - --time 1",
            "toplevel and(R, pand(A, B)); F = fdep(R, A, B); R lambda=1 repair=1; A lambda=1; B lambda=1;")
            .says("in one instant matters"));
}

TEST_CASE("other laws beside repair") {
  const std::string worn = "toplevel or(A, B); A shape=2 scale=10 repair=1; B lambda=1 repair=3;";
  const double mean = 5 * std::sqrt(std::acos(-1));
  CHECK(relative_error(long_run(worn, "availability"), 0.75 * mean / (mean + 1)) < 1e-12);
  CHECK(relative_error(reliability(worn, "3"), std::exp(-3.09)) < 1e-12);
  CHECK(run("eval - --availability --time 3", worn).says("its law is not exponential or Erlang"));
  CHECK(run("eval - --mttf", replaced(worn, "or(", "and(")).status == 3);
}

TEST_CASE("repair is refused, by name, where it has no established meaning") {
  const auto refuses = [](const std::string& gates, std::string_view name) {
    const Outcome outcome = run("eval -", gates + " A lambda=1 repair=1; B lambda=1; C lambda=1;");
    CHECK_MESSAGE((outcome.status == 2 && outcome.says(name)), gates, outcome.err);
  };
  refuses("toplevel por(B, A);", "a por gate");
  refuses("toplevel pand-excl(B, A);", "an exclusive order gate");
  refuses("toplevel and(A, B); S = seq(A, B);", "a seq restriction");
  refuses("toplevel and(A, B); S = mutex(A, B);", "a mutex restriction");
  refuses("toplevel A; F = fdep(B, A);", "the dependent of a dependency");
  refuses("toplevel wsp(A, wsp(B, C));", "one spare gate inside another");
  refuses("toplevel and(A, not(B));", "a negation");
  refuses("toplevel and(A, B); G = ccf(beta(0.1), A, B);", "common-cause group");
  refuses("toplevel A; U ru A;", "repair units");
}

TEST_CASE("Markov blocks") {
  const std::string blocks =
      "markov Wear(x) { up New, Worn; down Broken; New -> Worn at x; Worn -> Broken at x; }"
      "markov Crew(n, x) { up S[0..n-1]; down S[n]; S[i in 0..n-1] -> S[i+1] at (n - i) * x; S[i in 1..n] -> "
      "S[i-1] at i; }";
  CHECK(relative_error(mttf(blocks + "toplevel A; A markov=Crew(5, 0.01);"), parallel_mttf(5, 0.01, 1)) <
        1e-12);
  CHECK(relative_error(mttf(blocks + "toplevel and(X[*]); X[i in 1..2] markov=Crew(i + 1, 0.01);"),
                       parallel_mttf(5, 0.01, 1)) < 1e-12);
  for (const std::string top : {"wsp(A, B)", "pand(A, B)", "and(wsp(A, B), R)", "or(pand(R, A), B)"}) {
    const std::string rest = "toplevel " + top + "; R lambda=1 repair=2;";
    CAPTURE(top);
    CHECK(relative_error(unreliability(blocks + rest + "A markov=Wear(1); B markov=Wear(2) dorm=0.5;", "2"),
                         unreliability(rest + "A lambda=1 phases=2; B lambda=2 phases=2 dorm=0.5;", "2")) <
          1e-9);
  }
  CHECK(run("eval -", blocks + "toplevel A; A markov=Wear(1, 2);").says("write Wear(x)"));
  CHECK(run("eval -", blocks + "toplevel A; A markov=Wear(-1);").says("the rate is -1"));
  CHECK(run("eval -", blocks + "toplevel A; A markov=Waer(1);").says("did you mean 'Wear'?"));
  CHECK(run("eval -", blocks + "toplevel A; A markov=Wear(1) repair=1;").status == 2);
  CHECK(run("eval -", "markov M { up A; A -> B at 1; } toplevel X; X markov=M;")
            .says("'B' is no state of 'M'"));
}

TEST_CASE("equivalence under repair") {
  const std::string parts =
      "param mu = 1; A lambda=1 repair=mu; B lambda=1 repair=mu dorm=1; C lambda=1 repair=mu;";
  const auto verdict = [&](const std::string& first, const std::string& second,
                           const std::string& options = "") {
    const Scratch scratch({{"a.dft", first + parts}, {"b.dft", second + parts}});
    return run("equiv a.dft b.dft " + options).status;
  };
  CHECK(verdict("toplevel and(A, or(B, C));", "toplevel or(and(A, B), and(A, C));", "--for-all") == 0);
  CHECK(verdict("toplevel or(A, D); D lambda=1 repair=2;", "toplevel or(A, D); D lambda=1;") == 1);
  CHECK(verdict("toplevel or(A, D); D lambda=1 repair=mu;", "toplevel or(A, D); D lambda=1 repair=1;",
                "--for-all") == 1);
  CHECK(verdict("toplevel or(C, pand(A, B));", "toplevel or(pand(A, B), C);") == 0);
  CHECK(verdict("toplevel pand(A, B);", "toplevel pand(B, A);") == 1);
  CHECK(verdict("toplevel and(A, D); D prob=1 repair=1;", "toplevel A;") == 1);
  // They are the same without repair only.
  const std::string orders = "toplevel or(pand(A, B, C), pand(B, A, C));";
  CHECK(verdict(orders, "toplevel pand(and(A, B), C);") == 3);
  CHECK(verdict(orders, "toplevel pand(and(A, B), C);", "--set mu=0") == 0);
  CHECK(verdict("toplevel pand(A, B, C);", "toplevel pand(pand(A, B), C);", "--set mu=0 --for-all") == 3);
  CHECK(verdict("toplevel and(A, B); I insp1 A B;", "toplevel and(A, B); I insp2 A B;") == 3);
  CHECK(verdict("toplevel and(A, B); I insp1 A B;", "toplevel and(A, B);") == 3);
}

TEST_CASE("cut sets and importance under repair are of the unavailability") {
  const std::string model = "toplevel and(A, B); A lambda=1 repair=3; B lambda=1 repair=1;";
  CHECK(run("cutsets - --limit 1 --format csv", model).rows().at(0).at("probability") == "0.125");
  const Outcome ranked = run("importance - --format csv", model);
  CHECK(ranked.says("of the unavailability"));
  CHECK(ranked.rows().at(0).at("birnbaum") == "0.5");
  for (const std::string command : {"cutsets - --limit 1", "importance -"}) {
    CAPTURE(command);
    CHECK(run(command + " --format json", model).says("\"unavailability\": 0.125"));
    CHECK_FALSE(run(command, model).says("nreliability"));
  }
  CHECK(run("cutsets - --paths --limit 1 --format json", model).says("\"availability\": 0.875"));
  CHECK(run("importance -", model + "I insp1 A B;").status == 3);
  CHECK(run("cutsets - --count", model + "I insp1 A B;").out == "1\n");
  CHECK(run("cutsets -", model + "I insp1 A B;").says("in which nothing is repaired"));
}

}  // namespace failtime::test

#include <fmt/format.h>

#include <cmath>

#include "eval/simulation_support.h"

// What a simulation does where it cannot do all that was asked.

namespace failtime::test {
namespace {

/// Under the shortest time limit in which this machine gets any estimate.
Outcome cut_short(const std::string& model, const std::string& options) {
  for (double seconds = 0.25;; seconds *= 2) {
    Outcome outcome = run(fmt::format("simulate - {} --samples 1e12 --timeout {}", options, seconds), model);
    if (!outcome.out.empty() || seconds > 30) return outcome;
  }
}

}  // namespace

TEST_CASE("at the time limit, each method and measure gives its estimates so far") {
  struct Case {
    std::string model, question, method, measure;
  };
  const std::string ring =
      "toplevel or(Pair[*]); Pair[i in 1..9] = and(X[i], X[i % 9 + 1]); X[i in 1..9] lambda=0.02 * i;";
  const std::string repaired = "toplevel csp(A, B); A lambda=1 phases=2 repair=1; B lambda=1 repair=1;";
  const std::vector<Case> cases = {{ring, "--time 1,2", "direct", "unreliability"},
                                   {ring, "--time 1,2,3", "stratified", "unreliability"},
                                   {ring, "--time 0.001,0.01", "rare", "unreliability"},
                                   {ring, "--time 0.01,2 --mttf", "auto", "mttf"},
                                   {repaired, "--availability --mttf", "auto", "mttf"},
                                   {repaired, "--availability", "auto", "unavailability"},
                                   {repaired, "--availability --time 1,2", "auto", "unavailability"}};
  for (const auto& [model, question, method, measure] : cases) {
    INFO(model, " ", question, " ", method);
    const std::vector<Row> exact = run("eval - --format csv " + question, model).rows();
    const Outcome outcome =
        cut_short(model, fmt::format("{} --method {} --format csv{}", question, method, kSurely));
    CHECK(outcome.status == 3);
    REQUIRE((!exact.empty() && outcome.rows().size() == exact.size()));
    for (std::size_t i = 0; i < exact.size(); ++i)
      CHECK(limits_in(outcome.rows()[i], measure).covers(std::stod(exact[i].at(measure))));
  }
  const Outcome standby =
      cut_short("toplevel csp(X[*]); X[1..2] shape=2.5 scale=4000 repair=1/100;", "--availability --mttf");
  CHECK((standby.status == 3 && standby.says("mean down time") && standby.says("the estimates so far")));
}

TEST_CASE("a time limit changes nothing in a simulation that ends, at once or from its checkpoint") {
  const Scratch scratch;
  const std::string model =
      "toplevel or(wsp(A, S), wsp(B, S)); A shape=2 scale=1; B lambda=0.5; S lambda=1 dorm=0.3;";
  const std::string command =
      "simulate - --time 1e-3,1 --mttf --plain --samples 150000 --threads 1 --format json";
  const Outcome whole = run(command, model);
  REQUIRE(whole.status == 0);
  Outcome resumed = {3, "", ""};
  for (double seconds = 0.05; resumed.status == 3 && seconds < 100; seconds *= 2)
    resumed = run(fmt::format("{} --checkpoint kept --timeout {}", command, seconds), model);
  CHECK(resumed.out == whole.out);
}

TEST_CASE("the orders of dependents that do not meet are not multiplied") {
  const auto plant = [](std::string_view gate, int size) {
    return fmt::format(
        "toplevel {0}(Late[*]); Late[i in 1..{1}] = pand(Feeder[i], Breaker[i]);"
        "Loss = fdep(Bus, Feeder[*], Breaker[*]); Bus lambda=1e-4;"
        "Feeder[i in 1..{1}] lambda=1e-6 * i; Breaker[i in 1..{1}] lambda=2e-6 * i;",
        gate, size);
  };
  const auto worst = [](const std::string& model) {
    const Row row =
        simulated(model, fmt::format("--time 5000 --samples 4000 --method direct{}", kSurely)).at(0);
    return std::pair(limits_in(row).value, std::stod(row.at("unreliability_min")));
  };
  // Five deviations of so many samples.
  constexpr double kNoise = 0.04;
  CHECK(std::fabs(worst(plant("or", 14)).first - 0.4073979679) < kNoise);
  // All fail if the bus does, before any breaker has failed ahead of its feeder.
  double all = 0;
  for (int step = 0; step < 500; ++step) {
    const double time = 10 * (step + 0.5);
    double density = 1e-4 * std::exp(-1e-4 * time);
    for (int i = 1; i <= 20; ++i) density *= 1 + 2 * std::expm1(-3e-6 * i * time) / 3;
    all += 10 * density;
  }
  CHECK(std::fabs(worst(plant("and", 20)).first - all) < kNoise);
  const auto [in_order, out_of_order] =
      worst("toplevel pand(X[*]); Loss = fdep(Bus, X[*]); X[1..18] lambda=0; Bus lambda=1e-4;");
  CHECK((std::fabs(in_order + std::expm1(-0.5)) < kNoise && out_of_order == 0));
  CHECK(run("simulate - --time 1 --plain",
            "toplevel and(pand(A, B), pand(B, A)); F = fdep(T, A, B); T lambda=1; A lambda=0; B lambda=0;")
            .says("only bounds"));
}

TEST_CASE("the long run is sampled where the periods of inspections hardly ever come round together") {
  const auto down = [](double period) { return 1 + std::expm1(-1e-3 * period) / (1e-3 * period); };
  // The second pair stays nearly in step for thousands of periods, and is then a third more often down.
  for (const double period : {168.01, 730.501}) {
    const std::string model = fmt::format(
        "toplevel and(A, B); A lambda=1e-3; B lambda=1e-3; I = insp(730.5, A); J = insp({}, B);", period);
    REQUIRE(run("eval - --availability", model).says("failtime simulate"));
    const std::vector<Row> rows =
        simulated(model, "--availability --time 100,inf --samples 4000 --confidence 0.9999999");
    CHECK(limits_in(rows.at(0), "unavailability").covers(std::pow(std::expm1(-0.1), 2)));
    CHECK(limits_in(rows.at(1), "unavailability").pins(down(730.5) * down(period), 0.15));
  }
}

TEST_CASE("the hints of a simulation work when they are followed") {
  struct Case {
    std::string model, refused, hint, followed;
  };
  const std::string passing =
      "markov M { up A; down B, C; A -> B at 1; B -> A at 1; B -> C at 1e-6; } X markov=M;";
  const std::string repaired = "toplevel and(A, B); A lambda=1 repair=1; B lambda=1 repair=1;";
  const std::vector<Case> cases = {
      {"toplevel X;" + passing, "--availability --plain", "without --plain", "--availability"},
      {"toplevel csp(Y, Z); F = fdep(X, Z); Y shape=2 scale=1 repair=1; Z lambda=1;" +
           replaced(passing, "B -> A at 1;", "B -> A at 2;"),
       "--availability", "--time", "--availability --time 1"},
      {"toplevel A; A unavailability=0.5 + 0.4 * sin(time);", "--availability", "finite times",
       "--availability --time 1"},
      {repaired, "--time 1 --plain --method rare", "leave out --method", "--time 1 --plain"},
      {"toplevel pand(A, B); A lambda=1; B lambda=1;", "--time 1 --plain --method stratified",
       "leave out --method", "--time 1 --plain"},
      {"toplevel not(A); A lambda=1;", "", "--time", "--time 1"}};
  for (const auto& [model, refused, hint, followed] : cases) {
    const Outcome first = run("simulate - --samples 100 " + refused, model);
    CHECK_MESSAGE((first.status != 0 && first.says(hint)), model, "\n", first.err);
    const Outcome second = run("simulate - --samples 100 " + followed, model);
    CHECK_MESSAGE(second.status == 0, model, "\n", second.err);
  }
}

}  // namespace failtime::test

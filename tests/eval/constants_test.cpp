#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "support/harness.h"
#include "support/logic.h"

namespace failtime::test {

TEST_CASE("random trees with flags and certain events agree with enumeration, folded or not") {
  for (std::uint64_t seed = 0; seed < count_seeds(400); ++seed) {
    Dice dice(seed);
    Logic logic = random_logic(dice, 4 + dice.below(7), 3 + dice.below(12), seed % 2 == 1);
    for (double& probability : logic.probabilities)
      probability = dice.pick<double>({0, 1, probability, probability});
    std::string model = logic.as_dft();
    if (seed % 3 == 0 && model.find("prob=1;") != std::string::npos)
      model = replaced(model, "prob=1;", "house=true;");
    INFO("seed ", seed, "\n", model);
    for (const char* options : {"--time 0", "--time 0 --disable simplify"})
      CHECK(relative_error(std::stod(value_of(model, options, "unreliability")), logic.unreliability()) <
            1e-12);
  }
}

TEST_CASE("what a flag switches off costs nothing, in any analysis") {
  // The gates under the flag share their events so freely that no diagram of them fits.
  const std::string tangle =
      "param n = 400; Quake = or(Damage[*]); Damage[i in 1..n] = and(X[i], X[i*7 % n + 1], X[(i*i) % n + 1]);"
      "Flag house=false; toplevel or(and(Flag, Quake), and(A, X[1]));";
  const Scratch scratch({{"flagged.dft", tangle + "A prob=0.5; X[1..n] prob=0.01;"},
                         {"repaired.dft", tangle + "A lambda=1 repair=1; X[1..n] lambda=1 repair=1;"},
                         {"plain.dft", "toplevel and(A, X[1]); A prob=0.5; X[1] prob=0.01;"}});
  const Outcome solved = run("eval flagged.dft --explain --format json");
  CHECK((solved.says("\"unreliability\": 0.005") && !solved.says("decision diagram")));
  CHECK(run("cutsets flagged.dft --format csv").rows().at(0).at("components") == "A, X[1]");
  CHECK(run("importance flagged.dft --format csv").rows().size() == 2);
  CHECK(run("formula flagged.dft --polynomial --unreliability").says("q^2"));
  CHECK(run("equiv flagged.dft plain.dft").status == 0);
  CHECK(!run("check flagged.dft").says("cannot affect"));
  CHECK(relative_error(run("eval repaired.dft --mttf --format csv").rows().at(0).at("mttf"), "2") < 1e-9);
}

TEST_CASE("an event of probability 1 stays in the cut sets, and one of 0 in the ranking") {
  const std::string model =
      "toplevel or(and(Sure, A), and(Never, B)); Sure prob=1; Never prob=0; A prob=0.1; B prob=0.2;";
  CHECK(run("cutsets - --format csv", model).rows().at(0).at("components") == "A, Sure");
  const Row first = run("importance - --measure birnbaum --format csv", model).rows().at(1);
  CHECK((first.at("component") == "Never" && relative_error(first.at("birnbaum"), "0.18") < 1e-12));
}

TEST_CASE("the sequences and totals of a plant" * doctest::skip(shared_is_missing())) {
  std::size_t compared = 0;
  for (const Row& row : parse_csv(read_text(in_shared("plant/expected.csv")))) {
    if (!row.at("model").starts_with("pwr-flat/")) continue;
    INFO(row.at("model"), " ", row.at("name"));
    const std::string& quantity = row.at("quantity");
    const std::size_t cutoff = quantity.find('@');
    const std::string command = quantity == "probability" ? "eval" : "cutsets --count";
    const Outcome outcome = run(fmt::format(
        "{} {} --top {} --format csv {}", command, in_shared("plant/models/" + row.at("model")),
        row.at("name"), cutoff == std::string::npos ? "" : "--cutoff " + quantity.substr(cutoff + 1)));
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    CHECK(relative_error(outcome.rows().at(0).at(command == "eval" ? "unreliability" : "count"),
                         row.at("value")) <=
          std::stod(row.at("tolerance").substr(row.at("tolerance").find(' ') + 1)));
    ++compared;
  }
  CHECK(compared == 86);
}

}  // namespace failtime::test

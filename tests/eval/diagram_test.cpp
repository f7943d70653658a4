#include <doctest/doctest.h>
#include <fmt/format.h>

#include <sstream>

#include "analysis/reliability.h"
#include "formats/model_file.h"
#include "support/harness.h"
#include "support/tree.h"

namespace failtime::test {
namespace {

/// Each gate has inputs from all over, so that no order of the variables is good.
std::string tangle(std::uint64_t seed, std::size_t events, bool negates) {
  Dice dice(seed);
  std::string text =
      fmt::format("toplevel T; T = or(G[*]); X[i in 0..{}] lambda=i/1000+0.001;\n", events - 1);
  for (std::size_t i = 0; i < 2 * events; ++i) {
    const std::array picks = {dice.below(events), dice.below(events), dice.below(events)};
    text += fmt::format("G[{}] = and(X[{}], X[{}], {}(X[{}]));\n", i, picks[0], picks[1],
                        negates && i % 4 == 0 ? "not" : "or", picks[2]);
  }
  return text;
}

System system_from(const std::string& text) {
  std::istringstream in(text);
  const Budget budget;
  return formats::ModelFile(formats::read_texts(std::array<std::string, 1>{"-"}, &in), {}, budget)
      .instantiate(budget)
      .system;
}

}  // namespace

TEST_CASE("a curve is the same through vector instructions and without") {
  for (const bool negates : {false, true}) {
    const std::string command = "eval - --format csv --time 0,1e-200,0.1:20:0.1,1e4,1e6";
    const std::string model = tangle(1, 24, negates);
    const std::vector<Row> vector = run(command, model).rows();
    const std::vector<Row> scalar = run(command + " --disable vector", model).rows();
    REQUIRE(vector.size() == 204);
    for (std::size_t i = 0; i < vector.size(); ++i) {
      for (const char* column : {"reliability", "unreliability"})
        CHECK(relative_error(vector[i].at(column), scalar.at(i).at(column)) < 1e-12);
    }
  }
}

TEST_CASE("the race of orders gives the same bytes on any number of threads") {
  const std::string model = tangle(2, 40, false);
  for (const std::string command :
       {"eval - --format json --time 1", "importance - --format json --time 1", "cutsets - --time 1"}) {
    const Outcome alone = run(command + " --threads 1", model);
    CHECK(alone.status == 0);
    CHECK(alone.out == run(command + " --threads 4", model).out);
  }
}

TEST_CASE("bounds on a diagram that does not fit enclose the exact value at every time") {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    const System system = system_from(tangle(seed, 30, seed % 2 == 1));
    eval::Request request = {.times = {Rational(1) / 10, Rational(1), Rational(30)}};
    const eval::Evaluation exact = eval::evaluate(system, request, Budget());
    request.planning.most_diagram_steps = 1500;
    const eval::Evaluation bounded = eval::evaluate(system, request, Budget());
    CHECK(!exact.has_bounds());
    REQUIRE(bounded.has_bounds());
    for (std::size_t i = 0; i < request.times.size(); ++i) {
      CHECK(bounded.points[i].odds.best.unreliability.wide() <
            exact.points[i].odds.worst.unreliability.wide());
      CHECK(bounded.points[i].odds.worst.unreliability.wide() >
            exact.points[i].odds.worst.unreliability.wide());
    }
  }
}

TEST_CASE("small cut sets are found where the whole diagram does not fit") {
  std::string model = "toplevel T; T = or(G[*], and(X[0], X[1])); X[0..299] prob=0.01;";
  Dice dice(3);
  for (std::size_t i = 0; i < 600; ++i)
    model += fmt::format("G[{}] = and(X[{}], X[{}], X[{}]);", i, dice.below(100), 100 + dice.below(100),
                         200 + dice.below(100));
  const Outcome outcome = run("cutsets - --count --max-order 2", model);
  CHECK(outcome.out == "1\n");
}

TEST_CASE("the Aralia trees have their published probabilities and numbers of cut sets" *
          doctest::skip(shared_is_missing())) {
  std::size_t compared = 0;
  for (const Row& expected : parse_csv(read_text(in_shared("corpus/expected.csv")))) {
    if (!expected.at("file").starts_with("aralia/")) continue;
    CAPTURE(expected.at("file"));
    const bool counts = expected.at("measure") == "cut_sets";
    const Outcome outcome = run(fmt::format("{} \"{}\" --format csv", counts ? "cutsets --count" : "eval",
                                            in_shared("corpus/" + expected.at("file"))));
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    const double value = std::stod(outcome.rows().at(0).at(counts ? "count" : "unreliability"));
    CHECK(std::fabs(value - std::stod(expected.at("value"))) <= std::stod(expected.at("tolerance")));
    ++compared;
  }
  CHECK(compared > 50);
}

}  // namespace failtime::test

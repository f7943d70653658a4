#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "support/harness.h"
#include "support/tree.h"

namespace failtime::test {
namespace {

struct Levelled {
  std::string text;
  std::function<int(const std::vector<int>&)> level;
};

constexpr std::size_t kLevelledUnits = 5;

Levelled random_levelled(Dice& dice, int depth) {
  if (depth == 0 || dice.below(5) == 0) {
    const std::size_t unit = dice.below(kLevelledUnits);
    return {fmt::format("U{}", unit), [unit](const std::vector<int>& levels) { return levels[unit]; }};
  }
  const auto word = dice.pick<std::string>({"sum", "sum", "min", "max"});
  const Levelled a = random_levelled(dice, depth - 1);
  const Levelled b = random_levelled(dice, depth - 1);
  const Levelled c = random_levelled(dice, 0);
  return {fmt::format("{}({}, {}, {})", word, a.text, b.text, c.text), [=](const std::vector<int>& levels) {
            const std::initializer_list<int> all = {a.level(levels), b.level(levels), c.level(levels)};
            return word == "sum" ? all.begin()[0] + all.begin()[1] + all.begin()[2]
                                 : (word == "min" ? std::min(all) : std::max(all));
          }};
}

}  // namespace

TEST_CASE("random systems with levels agree with enumeration") {
  constexpr std::array kChances = {0.125, 0.25, 0.625};
  for (std::uint64_t seed = 0; seed < count_seeds(200); ++seed) {
    Dice dice(seed);
    std::vector<std::array<int, 3>> values;
    std::string units;
    for (std::size_t unit = 0; unit < kLevelledUnits; ++unit) {
      const auto any = [&] { return static_cast<int>(dice.below(8)); };
      const int capacity = 1 + any();
      const bool has_two_states = dice.below(3) == 0;
      const auto& own = values.emplace_back(has_two_states ? std::array{0, 0, capacity}
                                                           : std::array{any(), any(), capacity});
      units += has_two_states ? fmt::format("U{} prob=0.375 capacity={};\n", unit, capacity)
                              : fmt::format("U{} levels=[{}: 0.125, {}: 0.25, {}: 0.625];\n", unit, own[0],
                                            own[1], own[2]);
    }
    const Levelled top = random_levelled(dice, 2);
    INFO("seed ", seed, "\n", top.text, "\n", units);
    std::map<int, double, std::greater<>> expected;
    for (std::size_t code = 0; code < 243; ++code) {
      std::vector<int> levels;
      double chance = 1;
      for (std::size_t unit = 0, rest = code; unit < kLevelledUnits; ++unit, rest /= 3) {
        levels.push_back(values[unit].at(rest % 3));
        chance *= kChances.at(rest % 3);
      }
      expected[top.level(levels)] += chance;
    }
    const std::vector<Row> rows =
        run("eval - --as dft --performance --format csv", "toplevel " + top.text + ";" + units).rows();
    REQUIRE(rows.size() == expected.size());
    double at_least = 0;
    for (std::size_t i = 0; const auto& [level, chance] : expected) {
      const Row& row = rows[i++];
      CHECK(row.at("level") == std::to_string(level));
      CHECK(relative_error(std::stod(row.at("probability")), chance) < 1e-12);
      CHECK(relative_error(std::stod(row.at("at_least")), at_least += chance) < 1e-12);
      CHECK(
          relative_error(reliability(fmt::format("toplevel demand({}, {});{}", level, top.text, units), "0"),
                         at_least) < 1e-12);
    }
  }
}

TEST_CASE("levels with lifetimes, spares and repair") {
  const std::string plant =
      "toplevel demand(100, Flow); Flow = series(Valve, sum(Pump[*], csp(Main, Standby))); Valve lambda=0.1;"
      "Pump[1..2] lambda=1 capacity=50; Main lambda=1 capacity=100; Standby lambda=1 capacity=100;";
  const double p = std::exp(-1);
  const double met = std::exp(-0.1) * (1 - (1 - 2 * p) * (1 - p * p));
  CHECK(relative_error(reliability(plant, "1"), met) < 1e-9);
  CHECK(relative_error(
            std::stod(run("eval - --performance --time 1 --format csv", plant).rows().at(2).at("at_least")),
            met) < 1e-9);
  const std::string repaired = "toplevel sum(G[*]); G[1..2] lambda=1 repair=3 capacity=10;";
  CHECK(run("eval - --performance", repaired).says("Mean performance at time inf: 15\n"));
  CHECK(run("eval - --performance --time 1", plant + "F = fdep(Valve, Pump[1]);").says("are tied together"));
}

TEST_CASE("models that fail alike but perform differently are not called equivalent") {
  const auto verdict = [](const std::string& first, const std::string& second) {
    const std::string parts = "; A prob=0.1 capacity=2; B prob=0.1 capacity=3; C levels=[0: 0.5, 1: 0.5];";
    const Scratch scratch({{"a.dft", "toplevel " + first + parts}, {"b.dft", "toplevel " + second + parts}});
    return run("equiv a.dft b.dft").status;
  };
  CHECK(verdict("sum(A, B, C)", "sum(C, sum(B, A))") == 0);
  CHECK(verdict("sum(A, B, C)", "max(A, B, C)") == 3);
  CHECK(verdict("demand(3, sum(A, B, C))", "demand(4, sum(A, B, C))") == 1);
}

TEST_CASE("mistakes in levels are named") {
  const auto says = [](const std::string& model, std::string_view message) {
    const Outcome outcome = run("eval - --performance", model + " G levels=[2: 0.5, 0: 0.5]; P prob=0.1;");
    CHECK_MESSAGE((outcome.status == 2 && outcome.says(message)), model, outcome.err);
  };
  says("toplevel A; A levels=[1: 0.5, 0: 0.4];", "add up to 0.9");
  says("toplevel A; A levels=[-1: 1];", "the level is -1");
  says("toplevel sum(G, P);", "needs the level of 'P'");
  says("toplevel demand(3, G);", "which 'G' never has");
  says("toplevel P;", "has no levels of performance");
  says("toplevel G; F = fdep(P, G);", "cannot act on 'G'");
  says("toplevel wsp(G, P);", "has no one level");
  const std::string three = " W levels=[2: 0.5, 1: 0.3, 0: 0.2];";
  says("toplevel pand(demand(1, W), demand(2, W));" + three,
       "sees the order of inputs that have fixed levels");
  CHECK(run("importance -", "toplevel demand(2, W);" + three).says("'W=1' is one of several levels"));
  CHECK_FALSE(run("cutsets - --time 1", "toplevel demand(2, W);" + three).says("probability"));
}

}  // namespace failtime::test

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "support/brute_force.h"
#include "support/harness.h"
#include "support/logic.h"

namespace failtime::test {
namespace {

using Masks = std::map<std::uint64_t, double>;
using Events = std::vector<std::size_t>;

Masks minimal_by_enumeration(const Logic& logic, bool paths) {
  const std::uint64_t all = (std::uint64_t{1} << logic.probabilities.size()) - 1;
  Masks minimal;
  for (std::uint64_t set = 0; set <= all; ++set) {
    if (paths ? logic.fails(all & ~set) : !logic.fails(set)) continue;
    if (std::ranges::any_of(minimal, [&](const auto& entry) { return (entry.first & ~set) == 0; })) continue;
    minimal[set] = 1;
    for (std::size_t i = 0; i < logic.probabilities.size(); ++i) {
      if ((set >> i) % 2 == 1) minimal[set] *= paths ? 1 - logic.probabilities[i] : logic.probabilities[i];
    }
  }
  return minimal;
}

std::vector<Row> rows_of_sets(const std::string& options, const std::string& model) {
  const Outcome outcome = run("cutsets - --as dft --format csv " + options, model);
  REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  return outcome.rows();
}

/// The stretches of a row whose order is fixed.
std::vector<Events> chains_of(const Row& row) {
  std::vector<Events> chains;
  for (const std::string& part : split(row.at("components"), ", ")) {
    chains.emplace_back();
    for (const std::string& name : split(part, " -> ")) chains.back().push_back(std::stoul(name.substr(1)));
  }
  return chains;
}

std::uint64_t mask_of(const Row& row) {
  std::uint64_t mask = 0;
  for (const Events& chain : chains_of(row)) mask |= std::uint64_t{1} << chain.front();
  return mask;
}

void check_sets(const Logic& logic, const std::string& options, const Masks& expected, double total) {
  CAPTURE(options);
  const std::vector<Row> rows = rows_of_sets(options, logic.as_dft());
  CHECK(rows_of_sets(options + " --count", logic.as_dft()).at(0).at("count") ==
        std::to_string(expected.size()));
  Masks left = expected;
  for (double last = 1; const Row& row : rows) {
    REQUIRE(left.contains(mask_of(row)));
    const double probability = left.extract(mask_of(row)).mapped();
    CHECK(relative_error(std::stod(row.at("probability")), probability) < 1e-12);
    CHECK(relative_error(std::stod(row.at("share")), probability / total) < 1e-8);
    CHECK(probability <= std::exchange(last, probability) * (1 + 1e-9));
  }
  CHECK(left.empty());
  const std::vector<Row> first = rows_of_sets(options + " --limit 3", logic.as_dft());
  REQUIRE(first.size() == std::min<std::size_t>(3, rows.size()));
  for (std::size_t i = 0; i < first.size(); ++i)
    CHECK(relative_error(first[i].at("probability"), rows[i].at("probability")) < 1e-9);
}

/// Every order of a row's events that keeps those of its chains.
std::set<Events> orders_of(const Row& row) {
  const std::vector<Events> chains = chains_of(row);
  Events turns;
  for (std::size_t i = 0; i < chains.size(); ++i) turns.insert(turns.end(), chains[i].size(), i);
  std::set<Events> orders;
  for (bool more = true; more; more = std::ranges::next_permutation(turns).found) {
    Events order;
    Events taken(chains.size());
    for (const std::size_t turn : turns) order.push_back(chains[turn][taken[turn]++]);
    orders.insert(order);
  }
  return orders;
}

/// The coin of a dependency is an event of its own, which takes its place and so its name.
Tree with_coins(Tree tree) {
  for (std::size_t i = 0, count = tree.elements.size(); i < count; ++i) {
    Element dependency = tree.elements[i];
    if (dependency.type != Type::Dependency || dependency.probability == 1) continue;
    tree.elements[i] = {.rate = -1, .probability = std::exchange(dependency.probability, 1)};
    tree.elements.push_back({Type::And, {dependency.inputs.front(), i}});
    dependency.inputs.front() = tree.elements.size() - 1;
    tree.elements.push_back(dependency);
  }
  return tree;
}

}  // namespace

TEST_CASE("the coin of a pdep is an event of a cut set, and hides no other set") {
  const std::vector<Row> rows = rows_of_sets(
      "--time 1000",
      "toplevel or(and(A, B), C); D = pdep(0.001, A, B); A lambda=1e-4; B lambda=1e-4; C lambda=1e-7;");
  const double each = -std::expm1(-0.1);
  const std::vector<std::pair<std::string, double>> expected = {
      {"A, B", each * each}, {"C", -std::expm1(-1e-4)}, {"A, D", each * 0.001}};
  REQUIRE(rows.size() == expected.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    CHECK(rows[i].at("components") == expected[i].first);
    CHECK(relative_error(std::stod(rows[i].at("probability")), expected[i].second) < 1e-12);
  }
}

TEST_CASE("cut sets and path sets of random trees agree with enumeration") {
  for (std::uint64_t seed = 0; seed < count_seeds(500); ++seed) {
    Dice dice(seed);
    const Logic logic = random_logic(dice, 3 + dice.below(8), 2 + dice.below(12), seed % 2 == 1);
    INFO("seed ", seed, "\n", logic.as_dft());
    const double failed = logic.unreliability();
    const Masks cuts = minimal_by_enumeration(logic, false);
    check_sets(logic, "", cuts, failed);
    check_sets(logic, "--paths", minimal_by_enumeration(logic, true), reliability(logic.as_dft(), "0"));
    const int order = 1 + static_cast<int>(dice.below(4));
    const auto cutoff = dice.pick<double>({0, 1e-9, 1e-4, 0.001, 0.01});
    Masks chosen = cuts;
    std::erase_if(chosen, [&](const auto& set) { return set.second < cutoff * (1 - 1e-12); });
    check_sets(logic, fmt::format("--cutoff {}", cutoff), chosen, failed);
    std::erase_if(chosen, [&](const auto& set) { return std::popcount(set.first) > order; });
    check_sets(logic, fmt::format("--cutoff {} --max-order {}", cutoff, order), chosen, failed);
  }
}

TEST_CASE("cut sequences of random dynamic trees agree with playing every order") {
  std::size_t ordered = 0;
  for (std::uint64_t seed = 0; seed < count_seeds(800); ++seed) {
    Dice dice(seed);
    const Tree tree = random_dynamic_tree(dice);
    INFO("seed ", seed, "\n", to_galileo(tree));
    const Outcome outcome = run("cutsets - --as dft --format csv --max-order 4 --time 1", to_galileo(tree));
    if (outcome.says(" overlap") || outcome.says("is the primary of both")) continue;
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    INFO(outcome.out);
    const std::set<Events> expected = minimal_sequences(with_coins(tree), 4);
    std::set<Events> missing = expected;
    for (const Row& row : outcome.rows()) {
      const std::set<Events> orders = orders_of(row);
      const auto valid = static_cast<std::size_t>(
          std::ranges::count_if(orders, [&](const Events& order) { return expected.contains(order); }));
      // An event that is decided at time 0 cannot come after the others.
      const bool is_timed = std::ranges::all_of(
          *orders.begin(), [&](std::size_t event) { return tree.elements[event].rate > 0; });
      CHECK(valid >= (is_timed ? orders.size() : 1));
      if (is_timed) CHECK(std::stod(row.at("probability")) > 0);
      for (const Events& order : orders) missing.erase(order);
    }
    CHECK(missing.empty());
    ordered += outcome.says("->") ? 1U : 0U;
  }
  CHECK(ordered > 100);
}

TEST_CASE("a sequence has the probability of its order") {
  const std::vector<Row> rows = rows_of_sets(
      "--time 1",
      "toplevel T; T = or(pand(A, B), and(csp(P, S), X), pand(C, D, E), pand(D, C, E)); A lambda=1; B "
      "lambda=2; P lambda=3; S lambda=3; X prob=0.5; C lambda=1; D lambda=1; E lambda=1;");
  std::map<std::string, double> found;
  for (const Row& row : rows) found[row.at("components")] = std::stod(row.at("probability"));
  REQUIRE(found.size() == 4);
  CHECK(relative_error(found.at("A -> B"), -std::expm1(-2) + 2 * std::expm1(-3) / 3) < 1e-9);
  CHECK(relative_error(found.at("P -> S, X"), (1 - 4 * std::exp(-3)) / 2) < 1e-9);
  CHECK(relative_error(found.at("C -> D -> E"), std::pow(-std::expm1(-1), 3) / 6) < 1e-9);
  CHECK(relative_error(found.at("D -> C -> E"), std::pow(-std::expm1(-1), 3) / 6) < 1e-9);
}

TEST_CASE("a sequence needs no more of its core than the top does") {
  const auto probability = [](const std::string& gates, const std::string& prefix) {
    double sum = 0;
    for (const Row& row :
         rows_of_sets("--time 1", gates + " A lambda=1; B lambda=1; C lambda=1; D lambda=1; E lambda=1;"))
      sum += row.at("components").starts_with(prefix) ? std::stod(row.at("probability")) : 0;
    return sum;
  };
  const double q = -std::expm1(-1);
  CHECK(relative_error(probability("toplevel or(A, and(pand(A, B), D));", "A"), q) < 1e-9);
  CHECK(relative_error(probability("toplevel or(and(A, B), and(pand(A, B), D));", "A, B"), q * q) < 1e-9);
  const std::string pool = "toplevel or(U, and(S, U, D)); S = csp(A, C); U = csp(B, C);";
  CHECK(relative_error(probability(pool, "B -> C"), 1 - 2 * std::exp(-1)) < 1e-9);
  CHECK(relative_error(probability(pool, "A -> B"), q * q / 2) < 1e-9);
  // E alone is enough beside the pand, so the coin does not count.
  CHECK(relative_error(
            probability("toplevel and(P, or(E, vot2(E, A, C))); P = pand(A, B); F = pdep(0.4, E, C); ",
                        "A -> B, E"),
            q * q * q / 2) < 1e-9);
}

TEST_CASE("counts are exact however large") {
  const std::string model =
      "toplevel T; T = and(Row[*]); Row[i in 1..40] = or(X[i, 1..3]); X[1..40, 1] prob=0.1; X[1..40, 2..3] "
      "prob=0.01;";
  CHECK(run("cutsets - --count", model).out == "12157665459056928801\n");  // 3^40
  // The sum of choose(40, k) 2^k up to k = 10.
  CHECK(run("cutsets - --count --cutoff 1e-50", model).out == "1030347319329\n");
  CHECK(run("cutsets - --count", "toplevel T; T = atleast(50, X[*]); X[1..100] lambda=1;").out ==
        "100891344545564193334812497256\n");
  CHECK(rows_of_sets("--limit 2", model).at(1).at("probability") == "1e-41");
  const Outcome all = run("cutsets -", model);
  CHECK(all.status == 3);
  CHECK(all.says("12157665459056928801 minimal sets, too many to list"));
}

TEST_CASE("switches, and components that cannot fail, are in no set") {
  const std::string parts = "A prob=0.1; B prob=0.1; On house=true; Off house=false; Idle lambda=0;";
  CHECK(run("cutsets - --format json", "toplevel T; T = or(and(A, On), and(B, Off), Idle);" + parts)
            .says("[\n    [\"A\"]\n  ]"));
  CHECK(run("cutsets -", "toplevel T; T = or(A, On);" + parts).says("(none)"));
  CHECK(run("cutsets - --count", "toplevel T; T = and(A, Off);" + parts).out == "0\n");
  CHECK(
      run("cutsets - --paths", "toplevel T; T = pand(A, B);" + parts).says("path sets need a static model"));
  CHECK(run("cutsets - --cutoff 2", "toplevel A;" + parts).status == 2);
}

}  // namespace failtime::test

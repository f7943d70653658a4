#include <doctest/doctest.h>

#include <bit>
#include <cmath>

#include "support/harness.h"
#include "support/naive_solver.h"

namespace failtime::test {
namespace {

constexpr const char* kParts =
    "A lambda=1 dorm=0.5; B lambda=2 dorm=0.5; C lambda=3 dorm=0.5; D lambda=4 dorm=0;";

Outcome compare(const std::string& first, const std::string& second, const std::string& options = {}) {
  const auto is_diagram = [](const std::string& text) {
    return text.find("series") != std::string::npos || text.find("parallel") != std::string::npos;
  };
  const std::string one = is_diagram(first) ? "one.drbd" : "one.dft";
  const std::string two = is_diagram(second) ? "two.drbd" : "two.dft";
  const Scratch scratch({{one, first}, {two, second}});
  return run("equiv " + one + " " + two + " " + options);
}

Outcome compare_tops(const std::string& first, const std::string& second, const std::string& options = {}) {
  return compare("toplevel " + first + ";" + kParts, "toplevel " + second + ";" + kParts, options);
}

/// The fewest failures that tell two static trees apart; more than `events` if none do.
int fewest_separating(const Tree& a, const Tree& b, std::size_t events) {
  int fewest = 99;
  for (std::uint64_t failed = 0; failed >> events == 0; ++failed) {
    if (top_has_failed(a, failed) != top_has_failed(b, failed))
      fewest = std::min(fewest, std::popcount(failed));
  }
  return fewest;
}

void mutate(Tree& tree, std::size_t events, Dice& dice) {
  const std::size_t index = events + dice.below(tree.elements.size() - events);
  Element& gate = tree.elements[index];
  if (dice.one_in(2)) {
    gate.type = gate.type == Type::Or ? Type::And : Type::Or;
  } else {
    gate.inputs[dice.below(gate.inputs.size())] = dice.below(index);
  }
}

/// Static gates and private spare gates, each over what has been made before.
Tree random_spare_tree(Dice& dice, Tree tree) {
  std::vector<std::size_t> free = {0, 1, 2, 3};
  while (free.size() > 1) {
    Element gate{dice.pick<Type>({Type::Spare, Type::Spare, Type::And, Type::Or})};
    for (std::size_t count = 2 + dice.below(free.size() - 1) / 2; count > 0; --count) {
      gate.inputs.push_back(dice.pick(free));
      std::erase(free, gate.inputs.back());
    }
    if (dice.one_in(5)) gate.inputs.push_back(dice.below(4));
    free.push_back(tree.top = tree.elements.size());
    tree.elements.push_back(gate);
  }
  return tree;
}

}  // namespace

TEST_CASE("rewritten logic is proved equivalent") {
  for (const auto& [first, second] : std::vector<std::pair<std::string, std::string>>{
           {"or(A, and(B, C))", "series(parallel(C, B), A)"},
           {"and(A, or(B, C))", "or(and(A, B), and(C, A))"},
           {"series(A, parallel(B, C))", "parallel(series(A, B), series(A, C))"},
           {"or(A, and(A, B))", "A"},
           {"2of3(A, B, C)", "or(and(A, B), and(A, C), and(B, C))"},
           {"atleast(3, A, B, C, D)", "series(atleast(2, A, B, C, D))"},
           {"and(G, or(C, D)); G = wsp(A, B)", "series(parallel(H, C), parallel(D, H)); H = wsp(A, B)"},
           {"wsp(A, B, C)", "wsp(wsp(A, B), C)"},
           {"wsp(A, B, C)", "wsp(A, wsp(B, C))"},
           {"wsp(or(A, B), and(C, D))", "wsp(series(B, A), parallel(D, C))"},
           {"hsp(A, H); H lambda=1", "and(H, A); H mttf=1"},
           {"or(A, and(A, wsp(B, C)))", "or(A, and(A, wsp(C, B)))"},
           {"or(A, Dummy); Dummy lambda=0", "A"}}) {
    INFO(first, " against ", second);
    CHECK(compare_tops(first, second).status == 0);
  }
}

TEST_CASE("the same logic with other waiting is different") {
  CHECK(compare_tops("wsp(A, B)", "and(A, B)")
            .says("B wakes at different moments: at the start, it is dormant (dorm=0.5) in one.dft, but "
                  "active in two.dft"));
  CHECK(compare_tops("wsp(A, B)", "wsp(B, A)").status == 1);
  CHECK(compare_tops("wsp(A, B, C)", "wsp(A, C, B)").says("after the failure of A"));
  CHECK(compare_tops("wsp(A, and(B, C))", "wsp(A, B, C)").status == 1);
  // The second use of B keeps it active, though it changes nothing in the logic.
  CHECK(compare_tops("wsp(A, B)", "or(wsp(A, B), and(A, B))").status == 1);
  CHECK(compare("toplevel csp(A, B); A lambda=1; B lambda=1;", "toplevel hsp(A, B); A lambda=1; B lambda=1;")
            .says("The dormancy of B differs"));
}

TEST_CASE("a rate of 0 hides nothing, and invents nothing") {
  const std::string parts = "(A, B); A lambda=1; B lambda=0";
  CHECK(compare("toplevel csp" + parts + ";", "toplevel wsp" + parts + " dorm=0;").status == 0);
  CHECK(compare("toplevel csp" + parts + ";", "toplevel and" + parts + ";").status == 1);
}

TEST_CASE("laws are compared exactly, whatever their spelling") {
  CHECK(compare("toplevel A; A lambda=0.1+0.2;", "toplevel A; A shape=1 scale=10/3;").status == 0);
  CHECK(compare("toplevel A; A lambda=2 phases=3;", "toplevel A; A life=gamma(3, 0.5);").status == 0);
  CHECK(compare("toplevel A; A lambda=1/3;", "toplevel A; A lambda=0.33333333333333333;")
            .says("The failure rate of A differs"));
  CHECK(compare("toplevel A; A lambda=1;", "toplevel A; A lambda=1 prob=0.5;")
            .says("The lifetime law of A differs"));
  CHECK(compare("toplevel A; A lambda=1;", "toplevel B; B lambda=1;").says("does not use"));
}

TEST_CASE("a counterexample can happen in the order given") {
  CHECK(compare_tops("or(C, csp(A, D))", "or(C, and(B, csp(A, D)))", "--format json")
            .says(R"({"failures": ["A", "D"], "failed": "first"})"));
  CHECK(compare_tops("and(D, A, B)", "csp(A, D)", "--format json")
            .says(R"({"failures": ["A", "D"], "failed": "second"})"));
}

TEST_CASE("what cannot be decided is unknown, never equivalent") {
  for (const auto& [top, reason] : std::vector<std::pair<std::string, std::string>>{
           {"G; G = pand(A, B)", "'G' is a pand gate"},
           {"and(A, B); F = fdep(A, B)", "'F' is a dependency"},
           {"and(A, B); S = seq(A, B)", "'S' is a seq restriction"},
           {"wsp(A, C); Other = wsp(B, C)", "'C' is a shared spare"}}) {
    const Outcome outcome = compare_tops(top, "and(A, B)");
    CHECK(outcome.status == 3);
    CHECK(outcome.says(reason));
  }
  CHECK(compare(R"x(toplevel and(X[1], "X[1]"); X[1] lambda=1; "X[1]" lambda=1;)x",
                "toplevel X[1]; X[1] lambda=1;")
            .status == 2);
}

TEST_CASE("a random tree equals its diagram, and differs from a mutant exactly when enumeration says so") {
  std::size_t different = 0;
  const Scratch scratch;
  for (std::uint64_t seed = 0; seed < 800; ++seed) {
    Dice dice(seed);
    const std::size_t events = 2 + dice.below(8);
    const Tree tree = random_static_tree(dice, events, 2 + dice.below(8));
    Tree mutant = tree;
    mutate(mutant, events, dice);
    INFO("seed ", seed, "\n", to_galileo(tree), to_galileo(mutant));
    Scratch::write("tree.dft", to_galileo(tree));
    CHECK(run("equiv tree.dft - --as drbd", to_diagram(tree)).status == 0);
    const Outcome outcome = run("equiv tree.dft - --as drbd --format csv", to_diagram(mutant));
    const int fewest = fewest_separating(tree, mutant, events);
    REQUIRE(outcome.status == (fewest == 99 ? 0 : 1));
    if (outcome.status == 0) continue;
    ++different;
    std::uint64_t failed = 0;
    for (const Row& row : outcome.rows())
      failed |= std::uint64_t{1} << std::stoul(row.at("component").substr(1));
    CHECK(std::popcount(failed) == fewest);
    CHECK(top_has_failed(tree, failed) == (outcome.rows().at(0).at("first") == "failed"));
    CHECK(top_has_failed(mutant, failed) == (outcome.rows().at(0).at("second") == "failed"));
  }
  CHECK((different > 200 && different < 700));
}

TEST_CASE("random trees with spares are equivalent exactly when the naive solver finds no difference") {
  std::size_t equivalent = 0;
  const Scratch scratch;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Dice dice(seed);
    // Unrelated rates, so that different systems have different numbers.
    Tree parts;
    for (const double rate : {0.731, 1.187, 1.913, 0.449})
      parts.elements.push_back({.rate = rate, .dormancy = dice.pick<double>({0, 0.377, 1, 1})});
    const Tree one = random_spare_tree(dice, parts);
    const Tree two = random_spare_tree(dice, parts);
    Scratch::write("one.dft", to_galileo(one));
    const Outcome outcome = run("equiv one.dft - --as drbd", to_diagram(two));
    if (outcome.status > 1) continue;
    INFO("seed ", seed, "\n", to_galileo(one), to_galileo(two), outcome.out);
    const bool same =
        relative_error(solve_naively(one, 0, 1000)->mttf[0], solve_naively(two, 0, 1000)->mttf[0]) < 1e-12;
    // Cold spares in another order add up to the same lifetime, but are another system.
    if (!same || !outcome.says("dorm=0)")) CHECK(same == (outcome.status == 0));
    equivalent += outcome.status == 0 ? 1 : 0;
  }
  CHECK(equivalent > 25);
}

}  // namespace failtime::test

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

TEST_CASE("what acts on a level of performance counts, though the top cannot see it") {
  const auto plant = [](const std::string& extra) {
    return "param r = 1; toplevel series(demand(10, sum(A, B))); T lambda=r; U lambda=1; V lambda=1; A "
           "lambda=1 capacity=10; B lambda=1 capacity=5;" +
           extra;
  };
  const std::vector<std::string> extras = {"", "F = fdep(T, B);", "F = pdep(0.9, T, B);", "F = seq(T, B);",
                                           "F = fdep(T, B); G = fdep(U, T);"};
  for (const std::string& first : extras) {
    for (const std::string& second : extras) {
      INFO(first, " against ", second);
      CHECK(compare(plant(first), plant(second)).status == (first == second ? 0 : 3));
      CHECK(compare(plant(first), plant(second), "--for-all").status == (first == second ? 0 : 3));
    }
  }
  CHECK(compare(plant(""), plant("F = fdep(U, V);")).status == 0);
}

TEST_CASE("a house event is the probability of 0 or 1 that Galileo writes for it") {
  for (const std::string gate : {"or", "and", "pand"}) {
    const std::string head = "toplevel " + gate + "(H, A); A lambda=1; H ";
    CAPTURE(gate);
    CHECK(compare(head + "house=false;", head + "prob=0;").status == 0);
    CHECK(compare(head + "prob=1;", head + "house=true;").status == 0);
    CHECK(compare(head + "house=false;", head + "prob=1;").status == 1);
    CHECK(compare(head + "prob=0.5;", head + "house=true;").status == 1);
  }
  CHECK(compare("toplevel or(H, A); A lambda=1; H house=true;", "toplevel and(H, A); A lambda=1; H prob=1;")
            .status == 1);
}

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
            .says("B ages differently: at the start, it is dormant (dorm=0.5) in one.dft, but "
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
  CHECK(compare("toplevel A; A lambda=1;", "toplevel B; B lambda=1;").says("it is not used"));
}

TEST_CASE("a counterexample can happen in the order given") {
  CHECK(compare_tops("or(C, csp(A, D))", "or(C, and(B, csp(A, D)))", "--format json")
            .says(R"({"failures": ["A", "D"], "failed": "first")"));
  CHECK(compare_tops("and(D, A, B)", "csp(A, D)", "--format json")
            .says(R"({"failures": ["A", "D"], "failed": "second")"));
}

TEST_CASE("laws of dynamic gates are proved") {
  for (const auto& [first, second] : std::vector<std::pair<std::string, std::string>>{
           {"pand(A, B, C)", "pand(pand(A, B), C)"},
           {"or(pand(A, B), pand(B, A))", "and(A, B)"},
           {"or(pand-excl(A, B), pand-excl(B, A))", "parallel(A, B)"},
           {"or(por(A, B), por(B, A))", "or(A, B)"},
           {"and(por(A, B), B)", "pand(A, B)"},
           {"and(A, B); F = fdep(C, A)", "and(or(A, C), B)"},
           {"wsp(A, B); F = fdep(C, A, B)", "or(C, wsp(A, B))"},
           {"pand(A, B); F = fdep(C, A)", "pand(or(A, C), B)"},
           {"and(A, B); F = fdep(C, A); G = fdep(A, B)", "or(A, C)"},
           {"csp(A, D)", "and(A, D); S = seq(A, D)"},
           {"or(C, and(A, B)); M = mutex(A, B)", "C"},
           {"pand(A, B); F = fdep(C, A, B)", "series(pand(A, B)); F = fdep(C, B); G = fdep(C, A)"},
           {"A; P = pdep(0.5, C, A); Q = pdep(0.5, C, A)", "A; P = pdep(0.75, C, A)"},
           {"or(wsp(A, C), wsp(B, C))",
            "or(and(A, B), and(or(G, H), or(A, B))); G = wsp(B, C); H = wsp(A, C)"},
           {"pand(P, A); P prob=0.3", "and(P, A); P reliability=0.7"}}) {
    INFO(first, " against ", second);
    CHECK(compare_tops(first, second).status == 0);
  }
}

TEST_CASE("dynamic differences get a shortest counterexample") {
  struct Case {
    std::string first, second, counterexample;
  };
  for (const auto& [first, second, counterexample] : std::vector<Case>{
           {"pand(A, B)", "pand(B, A)", R"(["B", "A"], "failed": "second", "shortest": true)"},
           {"pand(A, B, C)", "pand(A, pand(B, C))", R"(["B", "A", "C"], "failed": "second")"},
           {"wsp(A, B, C)", "wsp(A, C, B)", R"(["A"], "failed": null, "shortest": true)"},
           {"or(wsp(A, C), wsp(B, C))", "or(wsp(A, C), wsp(B, E)); E lambda=3 dorm=0.5",
            R"(["B", "E"], "failed": "second")"},
           {"wsp(A, S); S lambda=1 dorm=0.1", "csp(A, S); S lambda=1", R"([], "failed": null)"},
           {"pand(or(A, C), or(B, C))", "pand-excl(or(A, C), or(B, C))", R"(["C"], "failed": "first")"},
           {"pand(A, B); F = fdep(C, A, B)", "pand(or(A, C), or(B, C))", R"(["C"], "failed": "second")"},
           {"A; P = pdep(0.5, C, A)", "A; P = pdep(0.25, C, A)", R"(["C"], "failed": "first")"},
           {"and(A, B); P = pdep(0.5, C, A, B)", "and(A, B); P = pdep(0.5, C, A); Q = pdep(0.5, C, B)",
            R"(["C"], "failed": "first")"},
           {"and(A, B); S = seq(A, B)", "and(A, B)", R"([], "failed": null)"}}) {
    const Outcome outcome = compare_tops(first, second, "--format json");
    INFO(first, " against ", second, "\n", outcome.out);
    CHECK(outcome.status == 1);
    CHECK(outcome.says(R"("counterexample": {"failures": )" + counterexample));
  }
  const Outcome story = compare_tops("H; G = wsp(A, C); H = wsp(B, C)", "H; H = wsp(B, C)");
  CHECK(story.says("1. A fails.\n     In one.dft: 'G' claims C; C wakes.\n     In two.dft: it is not used."));
  CHECK(story.says("In one.dft: 'H' has no spare left, and fails.\n     In two.dft: 'H' claims C; C wakes."));
}

TEST_CASE("large subtrees under an order gate cost no states") {
  const std::string parts =
      "X[1..300] lambda=1; Y[1..300] lambda=1; Z[1..300] lambda=1; A = atleast(30, X[*]);"
      "B = or(P[*]); P[i in 1..150] = pand(Y[2*i], Y[2*i-1]); C = and(Z[*]);";
  CHECK(compare("toplevel pand(A, B, C);" + parts, "toplevel pand(pand(A, B), C);" + parts).status == 0);
  const Outcome swapped =
      compare("toplevel pand(A, B, C);" + parts, "toplevel pand(B, A, C);" + parts, "--format csv");
  CHECK(swapped.rows().size() == 30 + 2 + 300);
  const std::string wide = "; X[1..60] lambda=1; Y lambda=1;";
  CHECK(compare("toplevel pand(atleast(40, X[*]), Y)" + wide, "toplevel pand(atleast(41, X[*]), Y)" + wide,
                "--format csv")
            .rows()
            .size() == 41);
}

TEST_CASE("static logic that is rewritten inside a large dynamic part costs no states") {
  const std::string pool =
      "toplevel atleast(9, G[*]); X[1..30] lambda=1; S[1..9] lambda=1 dorm=0.5; T[1..30] lambda=1; U "
      "lambda=1;"
      "G[i in 1..30] = wsp(X[i], S[*]); F[i in 1..30] = fdep(";
  CHECK(compare(pool + "and(U, or(T[i], T[1])), X[i]);", pool + "or(and(T[1], U), and(U, T[i])), X[i]);")
            .says("matching of gates"));
}

TEST_CASE("past a limit there is no verdict") {
  const std::string ring = "X[1..40] lambda=1; G[i in 1..40] = ";
  const Outcome outcome =
      compare("toplevel and(G[*]);" + ring + "or(pand(X[i], X[i % 40 + 1]), pand(X[i % 40 + 1], X[i]));",
              "toplevel and(X[*]); X[1..40] lambda=1;", "--max-memory 1M --format json");
  CHECK(outcome.status == 3);
  CHECK(outcome.says(R"("verdict": "unknown")"));
}

TEST_CASE("a name in quotes is not a member of a family") {
  CHECK(compare(R"x(toplevel and(X[1], "X[1]"); X[1] lambda=1; "X[1]" lambda=1;)x",
                "toplevel X[1]; X[1] lambda=1;")
            .status == 2);
}

TEST_CASE("--structure-only ignores laws, but not whether a spare is cold") {
  const std::string first = "toplevel wsp(A, B); A lambda=1; B lambda=1 dorm=0.1;";
  const std::string second = "toplevel wsp(A, B); A shape=2 scale=3; B lambda=5 dorm=";
  CHECK(compare(first, second + "0.2;").status == 1);
  CHECK(compare(first, second + "0.2;", "--structure-only").says("are the same in structure"));
  CHECK(compare(first, second + "0;", "--structure-only").status == 1);
  CHECK(compare(first, replaced(second, "wsp", "or") + "0.1;", "--structure-only").status == 1);
}

TEST_CASE("--map pairs renamed components and families") {
  const Scratch scratch(
      {{"a.dft", "param n = 3; toplevel pand(A, B, or(X[*])); A lambda=1; B lambda=2; X[1..n] lambda=3;"},
       {"b.dft",
        R"(param n = 3; toplevel pand(B, "old a", or(Y[*])); B lambda=1; "old a" lambda=2; Y[1..n] lambda=3;)"}});
  const auto with_map = [](const std::string& map) {
    Scratch::write("map.txt", map);
    return run("equiv a.dft b.dft --map map.txt");
  };
  CHECK(run("equiv a.dft b.dft").status == 1);
  CHECK(with_map("A = B\nB = \"old a\"\nX = Y\n").says("for all parameter values"));
  CHECK(with_map("first,second\r\nA,B\r\nB,\"old a\" # swapped\r\nX[1],Y[2]\r\nX[2] -> Y[1]\r\nX[3]\tY[3]")
            .says("these parameter values only"));
  CHECK(with_map("A \"old a\"\nX Y").status == 1);
  for (const auto& [map, complaint] :
       std::vector<std::pair<std::string, std::string>>{{"A B C", "needs two names"},
                                                        {"A B\nX Z", "b.dft has no component 'Z'"},
                                                        {"A B\nX B", "'B' is paired twice"},
                                                        {"B \"old a\"", "would become one"}}) {
    const Outcome outcome = with_map(map);
    CHECK(outcome.status == 2);
    CHECK_MESSAGE(outcome.says(complaint), outcome.err);
  }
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
    if (outcome.status == 2) continue;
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

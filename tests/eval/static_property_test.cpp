#include <doctest/doctest.h>

#include <array>
#include <cmath>

#include "support/harness.h"
#include "support/tree.h"

namespace failtime::test {
namespace {

/// The probabilities of working and of having failed at time 1, summed over all states.
std::array<double, 2> enumerate(const Tree& tree, std::size_t events) {
  std::array<double, 2> sums{};
  for (std::uint64_t failed = 0; failed >> events == 0; ++failed) {
    double probability = 1;
    for (std::size_t i = 0; i < events; ++i) {
      probability *=
          (failed >> i) % 2 == 1 ? -std::expm1(-tree.elements[i].rate) : std::exp(-tree.elements[i].rate);
    }
    sums.at(top_has_failed(tree, failed) ? 1 : 0) += probability;
  }
  return sums;
}

}  // namespace

TEST_CASE("random trees with shared components, and their diagrams, agree with enumeration") {
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    Dice dice(seed);
    const std::size_t events = 2 + dice.below(9);
    const Tree tree = random_static_tree(dice, events, 2 + dice.below(12));
    INFO("seed ", seed, "\n", to_galileo(tree));
    const auto [working, failed] = enumerate(tree, events);
    for (const Outcome& outcome :
         {run("eval - --as dft --time 1 --format csv", to_galileo(tree)),
          run("eval - --as drbd --time 1 --format csv --disable simplify", to_diagram(tree))}) {
      CHECK(relative_error(std::stod(outcome.rows().at(0).at("reliability")), working) < 1e-12);
      CHECK(relative_error(std::stod(outcome.rows().at(0).at("unreliability")), failed) < 1e-12);
    }
  }
}

TEST_CASE("a long chain of gates needs no deep recursion") {
  const std::string chain =
      "toplevel G[200000]; G[0] = or(X[0]); G[i in 1..200000] = or(and(G[i-1], G[i-1]), X[i]); X[0..200000] "
      "lambda=1e-6;";
  CHECK(relative_error(reliability(chain, "1"), std::exp(-0.200001)) < 1e-9);
}

}  // namespace failtime::test

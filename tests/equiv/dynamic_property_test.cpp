#include <doctest/doctest.h>

#include "support/brute_force.h"
#include "support/harness.h"
#include "support/mutation.h"

namespace failtime::test {
namespace {

void check_counterexample(const Outcome& outcome, const Tree& one, const Tree& two,
                          const BruteVerdict& truth) {
  std::vector<std::size_t> failures;
  std::string first_stands = "works";
  bool tops_differ = false;
  for (const Row& row : outcome.rows()) {
    if (row.at("in") != "logic") continue;
    failures.push_back(std::stoul(row.at("component").substr(1)));
    first_stands = row.at("first");
    tops_differ = row.at("first") != row.at("second");
  }
  if (truth.fewest) CHECK((tops_differ && failures.size() <= *truth.fewest));
  if (!tops_differ) return;
  const auto [least, most] = play_naively(one, failures);
  const auto [other_least, other_most] = play_naively(two, failures);
  CHECK((most != other_most || least != other_least));
  CHECK((std::pair(most, least) > std::pair(other_most, other_least)) == (first_stands == "failed"));
}

}  // namespace

TEST_CASE("the verdict on random dynamic trees is that of brute force") {
  const std::size_t seeds = count_seeds(2500);
  std::map<std::string, std::size_t> seen;
  const Scratch scratch;
  for (std::size_t seed = 0; seed < seeds; ++seed) {
    Dice dice(seed);
    const Tree one = random_dynamic_tree(dice);
    Tree two = mutated(one, dice);
    if (dice.one_in(3)) two = mutated(two, dice);
    INFO("seed ", seed, "\n", to_galileo(one), "\n", to_galileo(two));
    Scratch::write("one.dft", to_galileo(one));
    const Outcome outcome = run("equiv one.dft - --as drbd --format csv", to_diagram(two));
    if (outcome.says(" overlap") || outcome.says("is the primary of both")) continue;
    REQUIRE_MESSAGE(outcome.status <= 1, outcome.out, outcome.err);
    const std::optional<BruteVerdict> truth = compare_by_brute_force(one, two, 1200);
    if (!truth) continue;
    CAPTURE(outcome.out);
    REQUIRE(truth->equivalent == (outcome.status == 0));
    ++seen[truth->equivalent ? "equivalent" : outcome.rows().back().at("in")];
    seen["branches"] += truth->branches ? 1U : 0U;
    if (!truth->equivalent) check_counterexample(outcome, one, two, *truth);
  }
  for (const char* kind : {"equivalent", "logic", "branches"}) CHECK(seen[kind] > seeds / 10);
  for (const char* kind : {"dormancy", "activation"}) CHECK(seen[kind] > seeds / 200);
}

}  // namespace failtime::test

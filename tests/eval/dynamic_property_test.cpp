#include <doctest/doctest.h>

#include <cmath>

#include "support/harness.h"
#include "support/naive_solver.h"

namespace failtime::test {
namespace {

/// The value at the worst end and at the best; the second column is there only if they differ.
std::array<double, 2> ends(const Row& row, const std::string& worst, const std::string& best) {
  return {std::stod(row.at(worst)), std::stod(row.at(row.contains(best) ? best : worst))};
}

std::array<double, 8> results_of(const Outcome& outcome) {
  REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  const std::vector<Row> rows = outcome.rows();
  std::array<double, 8> results{};
  for (std::size_t i = 0; i < 4; ++i) {
    const auto pair =
        i < 3 ? ends(rows.at(i), "unreliability", "unreliability_min") : ends(rows.at(0), "mttf", "mttf_max");
    results.at(2 * i) = pair[0];
    results.at(2 * i + 1) = pair[1];
  }
  return results;
}

void check_against(const std::array<double, 8>& results, const NaiveResult& naive) {
  for (const std::size_t end : {0U, 1U}) {
    CAPTURE(end);
    CHECK(relative_error(results.at(end), naive.at_start.at(end)) < 1e-12);
    // The naive solver takes fixed steps, and passes over the moments at which the best choice changes.
    CHECK(relative_error(results.at(2 + end), naive.at_time.at(end)) < 1e-6);
    CHECK(relative_error(results.at(4 + end), naive.in_the_end.at(end)) < 1e-12);
    CHECK(relative_error(results.at(6 + end), naive.mttf.at(end)) < 1e-10);
  }
}

void check_same(const std::array<double, 8>& results, const Outcome& other) {
  const std::array<double, 8> others = results_of(other);
  for (std::size_t i = 0; i < results.size(); ++i) {
    CAPTURE(i);
    CHECK(relative_error(others.at(i), results.at(i)) < 1e-10);
  }
}

}  // namespace

TEST_CASE("random dynamic trees agree with the naive solver, with each reduction on and off") {
  const std::size_t seeds = count_seeds(1200);
  const std::string command = "eval - --time 0,1.5,inf --mttf --format csv";
  std::size_t compared = 0;
  std::size_t order_mattered = 0;
  for (std::size_t seed = 0; seed < seeds; ++seed) {
    Dice dice(seed);
    const Tree tree = random_dynamic_tree(dice);
    const std::string model = to_galileo(tree);
    INFO("seed ", seed, "\n", model);
    const Outcome outcome = run(command + " --as dft", model);
    if (outcome.says(" overlap") || outcome.says("is the primary of both")) continue;
    const std::optional<NaiveResult> naive = solve_naively(tree, 1.5, 1500);
    if (!naive) continue;
    ++compared;
    order_mattered += outcome.says("unreliability_min") ? 1U : 0U;
    const std::array<double, 8> results = results_of(outcome);
    check_against(results, *naive);
    check_same(results, run(command + " --as drbd", to_diagram(tree)));
    for (const std::string off :
         {"simplify", "decompose", "dont-care", "symmetry", "commute", "lump", "simplify,decompose",
          "simplify,decompose,dont-care,symmetry,commute,lump"}) {
      CAPTURE(off);
      check_same(results, run(std::string(command).append(" --as dft --disable ").append(off), model));
    }
  }
  CHECK(compared > seeds / 2);
  CHECK(order_mattered > seeds / 100);
}

}  // namespace failtime::test

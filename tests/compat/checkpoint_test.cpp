#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>

#include "eval/simulation/checkpoint_hash.h"
#include "formats/model_file.h"
#include "support/harness.h"

namespace failtime::test {
namespace {

std::string stored_file(const std::string& name) { return in_repository("tests/compat/checkpoints/" + name); }

/// The first line of a stored model has its options.
std::string stored_command(const std::string& model) {
  const std::string line = split(read_text(stored_file(model)), "\n").front();
  const std::size_t from = line.find(" --");
  return fmt::format("simulate \"{}\"{} --format csv", stored_file(model),
                     line.substr(from, line.find("?>") - from));
}

std::string stored_beside(const std::string& model, const std::string& ending) {
  return read_text(stored_file(std::filesystem::path(model).stem().string() + ending));
}

Outcome resume_stored(const std::string& model, const std::string& checkpoint) {
  Scratch::write("resumed", checkpoint);
  return run(stored_command(model) + " --checkpoint resumed");
}

/// The estimates follow from the draws alone. Limits may be corrected.
void check_estimates(const Outcome& outcome, const std::string& released) {
  const std::vector<Row> expected = parse_csv(released);
  REQUIRE((!expected.empty() && outcome.rows().size() == expected.size()));
  for (std::size_t i = 0; i < expected.size(); ++i) {
    for (const auto& [column, value] : expected[i]) {
      if (column.ends_with("lower") || column.ends_with("upper")) continue;
      CHECK_MESSAGE(relative_error(outcome.rows()[i].at(column), value) < 1e-9, column);
    }
  }
}

std::string with_checksum(const std::string& body) {
  return fmt::format("{}end {}\n", body, eval::sim::checksum_of(body));
}

}  // namespace

TEST_CASE("each run of a released checkpoint is taken, and the result is that of the release") {
  const Scratch scratch;
  for (const std::string model : {"constants.dft", "gates.dft", "laws.dft", "negation.dft", "network.drbd",
                                  "orders.dft", "parts.dft", "precision.dft", "rare.dft", "repair.dft"}) {
    const Outcome unbroken = run(stored_command(model));
    for (const std::string ending : {".partial", ".finished"}) {
      INFO(model, ending);
      const Outcome resumed = resume_stored(model, stored_beside(model, ending));
      REQUIRE_MESSAGE(resumed.status == 0, resumed.err);
      CHECK_FALSE(resumed.says("were not used"));
      CHECK(read_text("resumed").find("\n- ") == std::string::npos);
      CHECK(resumed.out == unbroken.out);
      check_estimates(resumed, stored_beside(model, ".csv"));
      CHECK(run(stored_command(model) + " --checkpoint resumed").out == unbroken.out);
    }
  }
}

TEST_CASE("the sums of a released checkpoint are read, and not drawn again") {
  const Scratch scratch;
  const std::string finished = stored_beside("network.drbd", ".finished");
  std::vector<std::string> lines = split(finished, "\n");
  std::vector<std::string> words = split(lines.at(2), " ");
  std::swap(words.at(1), words.at(2));
  std::string body = lines[0] + '\n' + lines[1] + '\n' + words.front();
  for (const std::string& word : std::span(words).subspan(1)) body += ' ' + word;
  const Outcome changed = resume_stored("network.drbd", with_checksum(body + '\n' + lines.at(3) + '\n'));
  const Outcome original = resume_stored("network.drbd", finished);
  CHECK(changed.rows().at(0) != original.rows().at(0));
  CHECK(changed.rows().at(1) == original.rows().at(1));
}

// The release sampled the first two wrongly. In the others it may have sampled a part that is now solved.
TEST_CASE("a released run whose meaning is in doubt is drawn again") {
  const Scratch scratch;
  for (const std::string model : {"steep.dft", "heavy.dft", "unsure.dft", "flagged.dft"}) {
    const Outcome unbroken = run(stored_command(model));
    for (const std::string ending : {".partial", ".finished"}) {
      INFO(model, ending);
      const Outcome resumed = resume_stored(model, stored_beside(model, ending));
      CHECK((resumed.status == 0 && resumed.out == unbroken.out));
      if (model != "flagged.dft") CHECK(resumed.says("were not used"));
    }
  }
}

TEST_CASE("a released checkpoint of a model that was understood otherwise opens, and gives the right value") {
  // It works at the second test if it passed the first, or was repaired, and has not failed since.
  const double lasts = std::exp(-0.1);
  const double serves = lasts * lasts + (1 - lasts) * (lasts - std::exp(-10.0)) / 0.99;
  const Scratch scratch;
  for (const auto& [model, exact] : {std::pair("passing.dft", 1 - std::exp(-1.0) - std::exp(-2.0)),
                                     {"instant.dft", (1 - serves) * -std::expm1(-2.0)},
                                     {"shifted.xml", -std::expm1(-std::pow(0.7, 2.5) - 899.5 / 3000)}}) {
    INFO(std::string(model));
    const Outcome resumed = resume_stored(model, stored_beside(model, ".finished"));
    REQUIRE_MESSAGE(resumed.status == 0, resumed.err);
    CHECK(resumed.says("were not used"));
    CHECK(std::fabs(std::stod(resumed.rows().at(0).at("unreliability")) - exact) < 0.003);
  }
}

TEST_CASE("a keyed checkpoint goes on with the parts that it began, whatever could be solved now") {
  const Scratch scratch;
  for (const std::string model : {"parts.dft", "flagged.dft"}) {
    CAPTURE(model);
    const std::string kept = stored_beside(model, ".keyed");
    check_estimates(resume_stored(model, kept), stored_beside(model, ".csv"));
    const auto keys_in = [](const std::string& text) {
      std::set<std::string> keys;
      for (const std::string& line : split(text, "\n")) keys.insert(line.substr(0, line.find(' ')));
      return keys;
    };
    CHECK(keys_in(read_text("resumed")) == keys_in(kept));
  }
}

TEST_CASE("the hash of a job does not depend on the order in which a system keeps its nodes") {
  const Budget budget;
  const System system = formats::ModelFile({{"gates.dft", read_text(stored_file("gates.dft"))}}, {}, budget)
                            .instantiate(budget)
                            .system;
  // Depth first, from the last node.
  std::vector<NodeId> order;
  const auto visit = [&](const auto& self, NodeId id) -> void {
    if (std::ranges::count(order, id) > 0) return;
    for (const NodeId input : system.inputs(id)) self(self, input);
    order.push_back(id);
  };
  for (const NodeId id : system.ids() | std::views::reverse) visit(visit, id);
  NodeMap<NodeId> renamed(system.size(), kNoNode);
  const System shuffled = subsystem(system, order, system.top(), renamed);
  const std::string hash = eval::sim::hash_of_job(eval::sim::in_checkpoint_order(system), {});
  CHECK(eval::sim::hash_of_job(shuffled, {}) != hash);
  CHECK(eval::sim::hash_of_job(eval::sim::in_checkpoint_order(shuffled), {}) == hash);
}

}  // namespace failtime::test

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "support/harness.h"

namespace failtime::test {
namespace {

std::string result(const std::string& model, const std::string& options, const std::string& column) {
  const Outcome outcome =
      run(fmt::format("eval \"{}\" --format csv {}", in_repository("models/" + model), options));
  REQUIRE_MESSAGE((outcome.status == 0 && outcome.err.empty()), model, options, outcome.err);
  return outcome.rows().at(0).at(column);
}

std::string wired(int size, int extra, const std::string& top, const std::string& more = "") {
  return result("wiring/shuffle_exchange.drbd",
                fmt::format("--set N={} --set extra={} --top {} --set rate=-ln(0.9) --time 1 {}", size, extra,
                            top, more),
                "reliability");
}

std::vector<Row> reference(const std::string& name) {
  return parse_csv(read_text(in_shared("reference/" + name)));
}

}  // namespace

TEST_CASE("every row of the reference tables for wiring, strip and availability" *
          doctest::skip(shared_is_missing())) {
  for (const Row& row : reference("sen_wiring.csv")) {
    std::string top = row.at("measure");
    top.front() = static_cast<char>(top.front() - 'a' + 'A');
    REQUIRE(row.at("switch_reliability") == "0.9");
    CHECK(relative_error(wired(std::stoi(row.at("N")), std::stoi(row.at("extra")), top),
                         row.at("reliability")) < 1e-11);
  }
  for (const Row& row : reference("strip.csv")) {
    const std::string size = "--set n=" + row.at("n");
    const std::string& quantity = row.at("quantity");
    const std::string& value = row.at("value");
    if (quantity.starts_with("reliability")) {
      CHECK(relative_error(result("strip.drbd", size + " --time -ln(0.9) --digits 40", "reliability"),
                           value) < (value.size() > 40 ? 1e-39 : 1e-11));
    } else if (quantity.starts_with("mttf")) {
      CHECK(relative_error(result("strip.drbd", size + " --mttf", "mttf"), value) < 1e-11);
    } else {
      CHECK(relative_error(
                result("strip.drbd", size + " --set repair=9 --availability", "average_failure_rate"),
                value) < 1e-11);
    }
  }
  for (const Row& row : reference("sen_availability.csv")) {
    const std::string coverage = row.at("coverage").empty() ? "" : " --set coverage=" + row.at("coverage");
    CHECK(relative_error(result("availability/" + row.at("model") + ".drbd",
                                "--availability --set N=" + row.at("N") + coverage, "availability"),
                         row.at("availability")) < 1e-12);
  }
}

TEST_CASE("the strip of Beichelt and Spross") {
  CHECK(result("strip.drbd", "--time -ln(0.9) --digits 40", "reliability") ==
        "0.9974544308852755355007942390030310588362");
  const std::string command =
      "formula \"" + in_repository("models/strip.drbd") + "\" --polynomial --format json";
  CHECK(run(command).says("[0, 0, 0, 0, 0, 0, 1, 42, 328, 826, -1473, "));
  CHECK(run(command).says(", -865872, 35442]"));
  // The only cuts of three links are those round the two ends.
  CHECK(run(command + " --unreliability").says("[0, 0, 0, 2, "));
  const auto at = [](int size, const std::string& options, const std::string& column) {
    return std::stod(result("strip.drbd", fmt::format("--set n={} {}", size, options), column));
  };
  CHECK(relative_error(at(201, "--time -ln(0.9)", "reliability") / at(200, "--time -ln(0.9)", "reliability"),
                       0.9999596999379792) < 1e-13);
  CHECK(relative_error(at(1000, "--set repair=9 --availability", "average_failure_rate"),
                       0.06426 + 0.0018180 * 1000) < 3e-5);
}

TEST_CASE("the wiring agrees with the block formulas where they are exact") {
  const auto blocks = [](const std::string& name, const std::string& more) {
    return result("sen/" + name + ".drbd", "--set N=256 --set rate=-ln(0.9) --time 1 " + more, "reliability");
  };
  CHECK(relative_error(wired(256, 0, "Network"), blocks("sen_network", "--set spares=0")) < 1e-11);
  CHECK(relative_error(wired(256, 0, "Broadcast"), blocks("sen_broadcast", "--set spares=0")) < 1e-11);
  CHECK(relative_error(wired(256, 1, "Terminal", "--set spares=1"), blocks("sen_plus_terminal", "")) < 1e-11);
  CHECK(relative_error(wired(8, 1, "Network"), "0.388708") < 2e-6);
}

TEST_CASE("the systems of the study of generating functions") {
  constexpr double kP = 0.9;
  const auto power = [](double exponent) { return std::pow(kP, exponent); };
  const std::vector<std::tuple<std::string, double, double>> table = {
      {"sen_minus_terminal", 0.971747011, 2 * power(3) - power(6)},
      {"sen_minus_broadcast", 0.642475527, 2 * power(6.5) - power(13)},
      {"sen_minus_network", 0.351211728, 2 * power(8) - power(16)},
      {"sen_terminal", 0.9702, power(2)},
      {"sen_broadcast", 0.941094, power(3)},
      {"sen_network", 0.90345024, power(4)},
      {"sen_plus_terminal", 0.94982976, 2 * power(3) - power(4)},
      {"sen_plus_broadcast", 0.902338272, 2 * power(4) - power(5)},
      {"sen_plus_network", 0.865348934, 2 * power(5) - power(6)},
      {"sen_plus2_terminal", 0.926275316, 2 * power(4) - power(6)},
      {"sen_plus2_broadcast", 0.861436044, 2 * power(5) - power(7)},
      {"sen_plus2_network", 0.826619675, 4 * power(6) - 4 * power(7) + power(8)}};
  for (const auto& [name, mixed, equal] : table) {
    const std::string model = "levels/" + name + ".drbd";
    CHECK(std::abs(std::stod(result(model, "--performance", "probability")) - mixed) <= 5e-10);
    CHECK(std::abs(std::stod(result(model, "", "reliability")) - mixed) <= 5e-10);
    CHECK(relative_error(std::stod(result(model, "--performance --set mixed=0", "probability")), equal) <
          1e-12);
  }
}

}  // namespace failtime::test

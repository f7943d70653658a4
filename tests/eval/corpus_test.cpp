#include <doctest/doctest.h>

#include <cmath>

#include "support/harness.h"

namespace failtime::test {
namespace {

double parse_value(const std::string& text) {
  const std::size_t slash = text.find('/');
  return slash == std::string::npos ? std::stod(text) : std::stod(text) / std::stod(text.substr(slash + 1));
}

std::string options_for(const std::string& measure, const std::string& time) {
  if (measure == "mttf") return "--mttf";
  return measure == "unavailability" ? "--availability" : "--time " + time;
}

}  // namespace

TEST_CASE("the published values of the Galileo corpus" * doctest::skip(shared_is_missing())) {
  std::size_t compared = 0;
  for (const Row& expected : parse_csv(read_text(in_shared("corpus/expected.csv")))) {
    const std::string path = in_shared("corpus/" + expected.at("file"));
    if (!path.ends_with(".dft")) continue;
    const std::string& measure = expected.at("measure");
    INFO(expected.at("file"), " ", measure, " ", expected.at("time"));
    const Outcome outcome =
        run("eval \"" + path + "\" --format csv " + options_for(measure, expected.at("time")));
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    // Storm publishes the minimum of each measure.
    const Row row = outcome.rows().at(0);
    const double value = std::stod(row.at(row.contains(measure + "_min") ? measure + "_min" : measure));
    const double wanted = parse_value(expected.at("value"));
    CAPTURE(value);
    CHECK((value == wanted || std::fabs(value - wanted) <= std::stod(expected.at("tolerance"))));
    ++compared;
  }
  CHECK(compared > 100);
}

TEST_CASE("Storm's JSON and Galileo versions of a tree agree" * doctest::skip(shared_is_missing())) {
  std::size_t compared = 0;
  for (const std::string& json : files_under(in_shared("corpus"), ".json")) {
    const std::string text = read_text(json);
    const std::string galileo = read_text(replaced(json, ".json", ".dft"));
    CAPTURE(json);
    const std::string options = json.ends_with("_param.json") ? "--time 100 --set x=0.01" : "--time 100";
    const std::string value = value_of(text, options, "unreliability");
    if (galileo.empty()) continue;
    // Galileo cannot say that an event is transient.
    std::string permanent = text;
    while (permanent.find("\"transient\": true") != std::string::npos)
      permanent = replaced(permanent, "\"transient\": true", "\"transient\": false");
    const std::string wanted = value_of(galileo, options, "unreliability");
    CHECK(relative_error(value_of(permanent, options, "unreliability"), wanted) < 1e-9);
    CHECK(std::stod(value) <= std::stod(wanted) * (1 + 1e-9));
    ++compared;
  }
  CHECK(compared > 0);
}

}  // namespace failtime::test

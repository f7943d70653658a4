#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <pugixml.hpp>

#include "support/harness.h"

// SCRAM prints six digits.

namespace failtime::test {
namespace {

constexpr double kScramRounding = 6e-6;

pugi::xml_document ask_scram(const std::string& arguments) {
  const std::string report = output_of("scram --bdd --probability 1 --ccf 1 " + arguments);
  pugi::xml_document document;
  REQUIRE_MESSAGE(document.load_string(report.c_str()), report);
  return document;
}

double scram_probability(const pugi::xml_document& report) {
  const pugi::xml_attribute probability = report.select_node("//sum-of-products/@probability").attribute();
  REQUIRE(probability);
  return probability.as_double();
}

void check_probability(const std::string& files, const std::string& time = "8760") {
  const Outcome own = run(fmt::format("eval {} --format csv --time {}", files, time));
  REQUIRE_MESSAGE(own.status == 0, own.err);
  const double wanted = scram_probability(ask_scram(fmt::format("-l 1 --mission-time {} {}", time, files)));
  CHECK(relative_error(std::stod(own.rows().at(0).at("unreliability")), wanted) < kScramRounding);
}

/// A common cause is known by its members: `Pumps{A,B}`, or `Pumps` for all, and a member's own share by its
/// name.
std::string own_name(const pugi::xml_node& event) {
  if (event.name() == std::string("basic-event")) return event.attribute("name").value();
  std::string members;
  for (const pugi::xml_node& member : event.children())
    members.append(members.empty() ? "" : ",").append(member.attribute("name").value());
  if (event.attribute("order").as_int() == 1) return members;
  const std::string group = event.attribute("ccf-group").value();
  return event.attribute("order").as_int() == event.attribute("group-size").as_int()
             ? group
             : fmt::format("{}{{{}}}", group, members);
}

void check_importance_and_sets(const std::string& files) {
  const pugi::xml_document report = ask_scram("--importance 1 " + files);
  std::map<std::string, Row> rows;
  for (const Row& row : run("importance --format csv " + files).rows()) rows[row.at("component")] = row;
  const pugi::xpath_node_set events = report.select_nodes("//importance/*");
  CHECK(!events.empty());
  for (const pugi::xpath_node& each : events) {
    const pugi::xml_node event = each.node();
    CAPTURE(own_name(event));
    REQUIRE(rows.contains(own_name(event)));
    for (const auto& [theirs, ours] : std::map<std::string, std::string>{{"MIF", "birnbaum"},
                                                                         {"CIF", "criticality"},
                                                                         {"DIF", "fussell_vesely"},
                                                                         {"RAW", "raw"},
                                                                         {"RRW", "rrw"}}) {
      const std::string value = rows.at(own_name(event)).at(ours);
      const double wanted = event.attribute(theirs.c_str()).as_double();
      // For infinity SCRAM has 0, or what the rounding of a subtraction leaves.
      CHECK_MESSAGE((value == "inf" ? wanted == 0 || std::fabs(wanted) > 1e12
                                    : relative_error(std::stod(value), wanted) < kScramRounding),
                    ours, " ", value, " ", wanted);
    }
  }
  CHECK(run("cutsets --count " + files).out ==
        fmt::format("{}\n", report.select_node("//sum-of-products/@products").attribute().value()));
}

std::string model_with(const std::string& definitions, const std::string& formula) {
  return fmt::format(
      "<opsa-mef><define-fault-tree name='Tree'><define-gate "
      "name='Top'>{}</define-gate>{}</define-fault-tree></opsa-mef>",
      formula, definitions);
}

std::string floats(const std::string& values) {
  std::string text;
  for (const std::string& value : split(values, " "))
    text += value == "t" ? "<system-mission-time/>" : fmt::format("<float value='{}'/>", value);
  return text;
}

void check_written(const std::string& files) {
  const Outcome written = run("convert -o written.xml " + files);
  REQUIRE_MESSAGE(written.status == 0, written.err);
  CHECK(output_of("xmllint --noout --relaxng /usr/share/scram/input.rng written.xml") ==
        "written.xml validates\n");
  const auto value = [](const std::string& paths) {
    return run("eval --format csv --time 8760 " + paths).rows().at(0).at("unreliability");
  };
  CHECK(relative_error(value("written.xml"), value(files)) < 1e-12);
  check_probability("written.xml");
}

}  // namespace

TEST_CASE(
    "the fault trees that SCRAM installs have its probabilities, importance and cut sets, and are written "
    "back") {
  const Scratch scratch;
  Scratch::link("in", "/usr/share/scram/input");
  for (const std::string files :
       {"in/ThreeMotor/three_motor.xml", "in/HIPPS/HIPPS.xml", "in/Lift/lift.xml", "in/Theatre/theatre.xml",
        "in/SmallTree/SmallTree.xml", "in/TwoTrain/two_train.xml", "in/TwoTrain/common_cause.xml",
        "in/ne574/ne574.xml", "in/BSCU/BSCU.xml",
        "in/Chinese/chinese.xml in/Chinese/chinese-basic-events.xml",
        "in/Chinese/chinese.xml in/Chinese/high-prob.xml", "in/Chinese/chinese.xml in/Chinese/mcs_prob.xml",
        "in/Chinese/chinese.xml in/Chinese/mixed_mcs_prob.xml",
        "in/Baobab/baobab1.xml in/Baobab/baobab1-basic-events.xml",
        "in/Baobab/baobab2-basic-events.xml in/Baobab/baobab2.xml"}) {
    CAPTURE(files);
    check_probability(files);
    check_importance_and_sets(files);
    check_written(files);
  }
  check_probability("in/CEA9601/CEA9601.xml in/CEA9601/CEA9601-basic-events.xml");
}

TEST_CASE("each model of common causes agrees with SCRAM") {
  const Scratch scratch;
  const std::string members =
      "<basic-event name='A'/><basic-event name='B'/><basic-event name='C'/><basic-event name='D'/>";
  for (const auto& [model, first_level, values] :
       std::vector<std::tuple<std::string, int, std::string>>{{"beta-factor", 4, "0.2"},
                                                              {"MGL", 2, "0.2 0.3 0.4"},
                                                              {"MGL", 2, "0.2 0.3"},
                                                              {"alpha-factor", 1, "0.7 0.15 0.1 0.05"},
                                                              {"phi-factor", 1, "0.7 0.15 0.1 0.05"}}) {
    CAPTURE(model);
    std::string factors;
    for (int level = first_level; const std::string& value : split(values, " "))
      factors += fmt::format("<factor level='{}'>{}</factor>", level++, floats(value));
    Scratch::write(
        "m.xml",
        model_with(fmt::format("<define-CCF-group name='Pumps' "
                               "model='{}'><members>{}</members><distribution><exponential>{}</exponential>"
                               "</distribution><factors>{}</factors></define-CCF-group>",
                               model, members, floats("2e-5 t"), factors),
                   fmt::format("<atleast min='3'>{}</atleast>", members)));
    check_probability("m.xml");
    check_importance_and_sets("m.xml");
  }
}

TEST_CASE("each law of an event agrees with SCRAM") {
  const Scratch scratch;
  for (const auto& [law, values] : std::vector<std::pair<std::string, std::string>>{
           {"Weibull", "9000 1.8 0 t"},
           {"Weibull", "9000 0.7 100 t"},
           {"GLM", "0.01 1e-3 0.02 t"},
           {"periodic-test", "1e-4 720 300 t"},
           {"periodic-test", "1e-4 0.01 720 300 t"},
           {"periodic-test", "1e-4 2e-4 0.01 720 300 0.02 24 1 0.9 0.03 t"},
           {"periodic-test", "1e-4 2e-4 0.01 720 300 0.02 24 0 0.9 0.03 t"},
           {"beta-deviate", "2 30"},
           {"gamma-deviate", "2 0.01"},
           {"lognormal-deviate", "-4 0.5"},
           {"uniform-deviate", "0.1 0.2"}}) {
    Scratch::write("m.xml",
                   model_with(fmt::format("<define-basic-event name='A'><{0}>{1}</{0}></define-basic-event>",
                                          law, floats(values)),
                              "<event name='A'/>"));
    for (const std::string time : {"200", "310", "1100", "8760"}) {
      INFO(law, " ", values, " at ", time);
      check_probability("m.xml", time);
    }
    check_written("m.xml");
  }
}

TEST_CASE("models in our own language are written as SCRAM reads them") {
  const Scratch scratch;
  Scratch::write("m.dft",
                 "toplevel T; T = or(atleast(2, X[*], X[1]), hsp(\"1 a\", \"Pümpe\"), "
                 "xor(\"a--b.\", not(Y)), or(None[*]), and(On, Y)); None[1..0] prob=0.5;"
                 "X[1..3] lambda=1e-5; \"1 a\" shape=2 scale=1e4; \"Pümpe\" lambda=1e-4 prob=0.5; "
                 "\"a--b.\" prob=0.9; Y unavailability=log2(1+time/1e5);"
                 "On house=true; Z prob=0.1; F pdep=0.5 Z X[2]; G = ccf(beta(0.1), X[*]);");
  check_written("m.dft");
  check_written("m.dft --top Z");
  CHECK(run("convert - --to openpsa", "toplevel T; T = pand(A, B); A lambda=1; B lambda=1;")
            .says("Open-PSA has no pand gate"));
  CHECK(run("convert - --to openpsa", "toplevel A; A lambda=1 phases=2;")
            .says("Open-PSA has no law like that of 'A'"));
}

}  // namespace failtime::test

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "support/harness.h"
#include "support/logic.h"

namespace failtime::test {
namespace {

std::string event_xml(const std::string& name, const std::string& value) {
  return fmt::format("<define-basic-event name='{}'>{}</define-basic-event>", name,
                     value.starts_with('<') ? value : fmt::format("<float value='{}'/>", value));
}

std::string tree_xml(const std::string& formula, const std::string& more = "") {
  return fmt::format(
      "<opsa-mef>\n<define-fault-tree name='Tree'><define-gate "
      "name='Top'>{}</define-gate>{}{}{}{}</define-fault-tree></opsa-mef>",
      formula, event_xml("A", "0.1"), event_xml("B", "0.2"), event_xml("C", "0.4"), more);
}

double at_mission_time(const std::string& model) { return std::stod(value_of(model, "", "unreliability")); }

}  // namespace

TEST_CASE("random trees with negation agree with enumeration in both notations, which are equivalent") {
  const Scratch scratch;
  for (std::uint64_t seed = 0; seed < count_seeds(400); ++seed) {
    Dice dice(seed);
    Logic logic = random_logic(dice, 3 + dice.below(8), 2 + dice.below(12), true);
    INFO("seed ", seed, "\n", logic.as_dft());
    const std::string top = "--top " + name_of(logic.probabilities.size() + logic.gates.size() - 1);
    CHECK(relative_error(unreliability(logic.as_dft(), "0"), logic.unreliability()) < 1e-11);
    CHECK(relative_error(std::stod(value_of(logic.as_xml(), top, "unreliability")), logic.unreliability()) <
          1e-11);
    Scratch::write("a.xml", logic.as_xml());
    const Logic original = logic;
    Logic::Gate& gate = logic.gates[dice.below(logic.gates.size())];
    gate.inputs.front() = dice.below(logic.probabilities.size());
    Scratch::write("b.dft", logic.as_dft());
    bool is_same = true;
    for (std::uint64_t failed = 0; failed >> logic.probabilities.size() == 0; ++failed)
      is_same = is_same && logic.fails(failed) == original.fails(failed);
    CHECK(run("equiv a.xml b.dft " + top).status == (is_same ? 0 : 1));
  }
}

TEST_CASE("the connectives of Open-PSA") {
  const std::string ab = "<event name='A'/><basic-event name='B'/>";
  const std::string abc = ab + "<event name='C' type='basic-event'/>";
  for (const auto& [formula, wanted] : std::map<std::string, double>{
           {"<iff>" + ab + "</iff>", 0.74},
           {"<imply>" + ab + "</imply>", 0.92},
           {"<xor>" + abc + "</xor>", 0.452},
           {"<cardinality min='1' max='2'>" + abc + "</cardinality>", 0.56},
           {"<and><constant value='true'/><not><or>" + ab + "</or></not></and>", 0.72},
           {"<and><house-event name='On'/><or><house-event name='Off'/>" + ab + "</or></and>", 0.28}}) {
    CAPTURE(formula);
    const std::string houses =
        "<define-house-event name='On'><constant value='true'/></define-house-event><define-house-event "
        "name='Off'/>";
    CHECK(relative_error(at_mission_time(tree_xml(formula, houses)), wanted) < 1e-14);
  }
}

TEST_CASE("a private name hides a public one inside its component") {
  const std::string part =
      "<define-component name='Part' role='private'><define-gate name='G'><or><event name='A'/><event "
      "name='B'/></or></define-gate>" +
      event_xml("A", "0.5") + "</define-component>";
  CHECK(relative_error(at_mission_time(tree_xml("<and><event name='A'/><gate name='Part.G'/></and>", part)),
                       0.1 * 0.6) < 1e-14);
  CHECK(run("eval -", tree_xml("<gate name='G'/>", part)).says("'G' is not defined"));
}

TEST_CASE("parameters can be set and swept, and the mission time is a year") {
  const std::string model = tree_xml(
      "<event name='E'/>",
      "<define-parameter name='rate'><mul><int value='2'/><float value='1e-5'/></mul></define-parameter>" +
          event_xml("E", "<exponential><parameter name='rate'/><system-mission-time/></exponential>"));
  CHECK(relative_error(at_mission_time(model), -std::expm1(-2e-5 * 8760)) < 1e-14);
  CHECK(relative_error(std::stod(value_of(model, "--set rate=1e-3 --mttf", "mttf")), 1000) < 1e-9);
  CHECK(relative_error(
            std::stod(run("sweep - --over rate=1e-4 --format csv", model).rows().at(0).at("unreliability")),
            -std::expm1(-0.876)) < 1e-14);
  CHECK(relative_error(unreliability(run("convert - --to dft", model).out, "8760"),
                       -std::expm1(-2e-5 * 8760)) < 1e-14);
  CHECK(run("eval -",
            tree_xml(
                "<event name='E'/>",
                event_xml("E", "<normal-deviate><float value='0.1'/><float value='0.01'/></normal-deviate>")))
            .says("count at their means"));
}

TEST_CASE("what is not covered, and mistakes, are refused by name and place") {
  const Scratch scratch;
  Scratch::write("other.txt", "0.5");
  const std::string top = "<event name='A'/>";
  const auto beside = [&](const std::string& element) {
    return replaced(tree_xml(top), "</opsa-mef>", element + "</opsa-mef>");
  };
  for (const auto& [model, message] : std::map<std::string, std::string>{
           {beside("<define-alignment name='E'/>"), "not alignments"},
           {beside("<define-substitution name='S'/>"), "not substitutions"},
           {beside("<define-extern-library name='L' path='x'/>"), "<define-extern-library> is not supported"},
           {"<!DOCTYPE m [<!ENTITY p SYSTEM 'other.txt'>]>" +
                tree_xml("<event name='E'/>", event_xml("E", "&p;")),
            "entit"},
           {tree_xml("<event name='Top'/>"), "Top"},
           {tree_xml("<or>" + top), "<stdin>:2:"},
           {tree_xml("<gate name='A'/>"), "'A' is a basic-event, not a gate"},
           {tree_xml(top, event_xml("A", "0.3")), "'A'"},
           {tree_xml("<event name='E'/>", event_xml("E", "1.5")), "1.5"},
           {tree_xml("<event name='E'/>", event_xml("E", "0,5")), "'0,5' is not a number"},
           {tree_xml("<event name='E'/>", "<define-basic-event name='E'/>"),
            "no probability is given for 'E'"},
           {tree_xml(top, "<define-gate name='Other'>" + top + "</define-gate>"), "choose one with --top"},
           {"<opsa-mef/>", "the model has no gate"}}) {
    const Outcome outcome = run("eval -", model);
    INFO(model, "\n", outcome.err);
    CHECK(outcome.status == 2);
    CHECK(outcome.says(message));
  }
}

TEST_CASE("common causes in our own language share out the rate") {
  const double own = -std::expm1(-0.9);
  CHECK(relative_error(
            reliability("toplevel T; T = and(A, B); G = ccf(beta(0.1), A, B); A lambda=1; B lambda=1;", "1"),
            std::exp(-0.1) * (1 - own * own)) < 1e-12);
  // Three own causes, three of pairs and one of all: no member has failed if none has struck.
  const std::string three = "toplevel T; T = or(X[*]); X[1..3] lambda=1; G = ccf({}, X[*]);";
  CHECK(relative_error(reliability(replaced(three, "{}", "mgl(0.2, 0.5)"), "1"),
                       std::exp(-3 * 0.8 - 3 * 0.05 - 0.1)) < 1e-12);
  CHECK(relative_error(reliability(replaced(three, "{}", "alpha(0.8, 0.15, 0.05)"), "1"),
                       std::exp(-3 / 1.25)) < 1e-12);
  // The cause fails a spare that waits.
  CHECK(relative_error(
            reliability("toplevel T; T = csp(A, B); G = ccf(beta(0.1), A, B); A lambda=1; B lambda=1;", "1"),
            std::exp(-1) * 1.9) < 1e-12);
  CHECK(run("eval -", "toplevel A; G = ccf(beta(0.1), A, B); A lambda=1; B lambda=2;")
            .says("another law than the first member"));
}

TEST_CASE("what can cease to be failed has no mean time, and no place under a dynamic gate") {
  CHECK(run("eval - --mttf", "toplevel T; T = xor(A, B); A lambda=1; B lambda=1;").status == 2);
  CHECK(run("eval - --mttf", "toplevel A; A unavailability=glm(0, 1, 1, time);").status == 2);
  CHECK(run("eval - --time 1", "toplevel T; T = pand(not(A), B); A lambda=1; B lambda=1;").status == 2);
  CHECK(relative_error(unreliability("toplevel T; T = not(csp(A, B)); A lambda=1; B lambda=1;", "1"),
                       2 * std::exp(-1)) < 1e-12);
}

TEST_CASE("the format's remainder is that of whole numbers, and ours is written without it") {
  const auto with_mod = [](const std::string& a, const std::string& b) {
    return unreliability(
        "<opsa-mef><define-gate name='T'><event name='A'/></define-gate><define-basic-event "
        "name='A'><add><float value='0.5'/>"
        "<div><mod><float value='" +
            a + "'/><float value='" + b +
            "'/></mod><int value='1000'/></div></add></define-basic-event></opsa-mef>",
        "1");
  };
  CHECK(with_mod("-7", "3") == 0.499);
  CHECK(with_mod("7", "-3") == 0.501);
  CHECK(with_mod("7.5", "2.5") == 0.501);
  CHECK(unreliability(run("convert - --to openpsa", "toplevel A; A unavailability=(-time) % 0.3;").out,
                      "1") == 0.2);
  CHECK(unreliability(run("convert - --to openpsa", "toplevel not(A); A reliability=1e-20;").out, "1") ==
        1e-20);
}

TEST_CASE("nothing in a reference is passed over") {
  for (const std::string reference :
       {"<event name='A' name='B'/>", "<event name='A'><event name='B'/></event>"})
    CHECK(run("eval -", "<opsa-mef><define-gate name='T'>" + reference +
                            "</define-gate><define-house-event name='A'/></opsa-mef>")
              .status == 2);
}

}  // namespace failtime::test

#include <doctest/doctest.h>
#include <failtime/failtime.h>

#include "support/harness.h"

namespace failtime::test {
namespace {

using LabelMap = std::map<std::string, std::string>;

constexpr std::string_view kLabelled = R"(
  toplevel Top;  label Top = "No cooling";
  Top = or(Valve, and(Pump[*]));
  Valve prob=0.01 label="=Valve \"V1\" <stuck>; /* shut";
  Pump[1..2] prob=0.2;  label Pump[1] = "Left pump";  label Pump[2..2] = "Right pump";)";

}  // namespace

TEST_CASE("labels are shown in tables, drawings and reports") {
  const Scratch scratch({{"a.dft", std::string(kLabelled)}});
  CHECK(run("cutsets a.dft").says("Left pump; Right pump"));
  CHECK(run("cutsets a.dft --format csv").says(R"(,Valve,"'=Valve ""V1"" <stuck>; /* shut")"));
  CHECK(run("cutsets a.dft --format json").says(R"("Pump[1]": "Left pump")"));
  CHECK(run("importance a.dft --format csv").rows().at(0).at("label") == "Left pump");
  CHECK(run("importance a.dft --format json --plot bars.svg").says(R"("label": "Right pump")"));
  CHECK(read_text("bars.svg").find("Pump[1]: Left pump") != std::string::npos);
  const Outcome drawn = run("draw a.dft --expand --format svg");
  CHECK((drawn.says(">No cooling<") && drawn.says(">Right pump<") && !drawn.says("<stuck>")));
  const Outcome page = run("report a.dft -o -");
  CHECK((page.says("Top (No cooling)") && page.says("Left pump; Right pump") && !page.says("<stuck>")));
}

TEST_CASE("convert keeps labels, and equiv ignores them") {
  const Scratch scratch(
      {{"a.dft", std::string(kLabelled)},
       {"bare.dft", "toplevel or(Valve, and(Pump[*])); Valve prob=0.01; Pump[1..2] prob=0.2;"}});
  const LabelMap labels = api::Model::load("a.dft").labels();
  CHECK(labels.at("Valve") == "=Valve \"V1\" <stuck>; /* shut");
  for (const char* step :
       {"a.dft -o b.drbd", "b.drbd -o c.xml", "c.xml -o d.dft", "a.dft --to galileo -o e.dft"})
    REQUIRE(run(std::string("convert ") + step).status == 0);
  CHECK(api::Model::load("b.drbd").labels() == labels);
  const LabelMap renamed = {{"Top", "No cooling"},
                            {"Valve", labels.at("Valve")},
                            {"Pump_1", "Left pump"},
                            {"Pump_2", "Right pump"}};
  CHECK(api::Model::load("d.dft").labels() == renamed);
  CHECK(read_text("e.dft").find("// No cooling") != std::string::npos);
  for (const char* other : {"bare.dft --for-all", "d.dft", "e.dft"})
    CHECK(run(std::string("equiv a.dft ") + other).status == 0);
}

TEST_CASE("'label' is not reserved, and a label may name an element that is called like an attribute") {
  CHECK(unreliability(R"(param p = 0.25; toplevel label; label prob = "p";)", "0") == 0.25);
  CHECK(unreliability("toplevel label; label or A B; A prob=0.5; B prob=0.5;", "0") == 0.75);
  const api::Model model = api::Model::parse(
      R"(toplevel House; House = or(Repair); Repair prob=0.1; label House = "Home"; label Repair = "Late";)");
  CHECK(model.labels() == LabelMap{{"House", "Home"}, {"Repair", "Late"}});
}

TEST_CASE("mistakes in labels") {
  const auto says = [](const std::string& statements, std::string_view text) {
    const Outcome outcome = run("check -", "toplevel Pump; Pump prob=0.1;" + statements);
    return outcome.status == 2 && outcome.says(text);
  };
  CHECK(says(R"(label Pmup = "x";)", "did you mean 'Pump'?"));
  CHECK(says(R"(label Pump = "x"; label Pump = "y";)", "two labels"));
  CHECK(says("label Pump = Feed;", "put the text in double quotes"));
  CHECK(says(R"(lable Pump[1] = "x";)", "unexpected '['"));
}

}  // namespace failtime::test

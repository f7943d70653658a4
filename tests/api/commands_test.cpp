#include <doctest/doctest.h>
#include <failtime/failtime.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "support/harness.h"

namespace failtime::test {
namespace {

constexpr const char* kWarmPair = "param d = 0; toplevel wsp(A, B); A lambda=1; B lambda=1 dorm=d;";

}  // namespace

TEST_CASE("the library sweeps, converts, checks and gives formulas and performance") {
  const api::Model model = api::Model::parse(kWarmPair);
  const api::Sweep cases = api::sweep(model, {.over = {{"d", {0, "0.5:1:0.5"}}}, .compare_spares = true});
  REQUIRE(cases.size() == 6);
  CHECK(cases.measure() == api::Measure::Mttf);
  CHECK((cases.values(2) == std::vector{0.5} && cases.with_spares(2) && !cases.with_spares(3)));
  CHECK(relative_error(cases.overall(api::Measure::Mttf).at(2).value, 1 + 1 / 1.5) < 1e-9);
  CHECK(relative_error(cases.at(3).overall(api::Measure::Mttf)->value, 1) < 1e-9);
  CHECK_THROWS_AS((void)cases.at(6), api::Error);

  const api::Model diagram = api::Model::parse(api::convert(model), {}, "m.drbd");
  CHECK(api::equiv(model, diagram, {.for_all = true}).verdict() == api::Verdict::Equivalent);

  const api::Model pair = api::Model::parse("toplevel and(A, B); A prob=0.5; B prob=0.5;");
  CHECK(api::formula(pair, {.polynomial = true}).coefficients() == std::vector<std::string>{"0", "2", "-1"});
  const api::Model supply =
      api::Model::parse("toplevel sum(A, B); A prob=0.5 capacity=10; B prob=0.75 capacity=4;");
  CHECK(api::performance(supply).points().at(0).mean.value == 6);

  const api::Check wrong = api::check(api::Model::parse("toplevel A;\nA lambda=-1;"));
  CHECK((!wrong.is_valid() && wrong.is_complete()));
  CHECK(wrong.messages().at(0).line == 2);
  CHECK(api::check(pair).is_valid());
}

TEST_CASE("an editor's unsaved texts are read instead of the files") {
  const Scratch scratch;
  Scratch::write("parts.inc", "A prob=0.5;");
  const std::map<std::string, std::string> unsaved = {{"m.dft", "include \"parts.inc\"; toplevel A;"},
                                                      {"parts.inc", "A prob=0.25;"}};
  const auto provider = [&](const std::string& path) {
    return unsaved.contains(path) ? std::optional(unsaved.at(path)) : std::nullopt;
  };
  const api::Model model = api::Model::load("m.dft", {.source_provider = provider});
  CHECK(api::eval(model).curve(api::Measure::Unreliability).at(0).value == 0.25);
  CHECK(model.files() == std::vector<std::string>{"m.dft", "parts.inc"});
}

TEST_CASE("an internal error says that it is one, and no fallback swallows it") {
  // Each of these does without a part whose method is refused. The fault is raised inside that part.
  const api::Job job({.threads = 1, .on_progress = [](std::string_view task, std::optional<double>) {
                        if (task == "evaluating") throw std::logic_error("broken");
                      }});
  const api::Model model = api::Model::parse(kWarmPair);
  const std::vector<std::function<void()>> calls = {
      [&] { (void)api::report({model}, {.time = 1}, job); }, [&] { (void)api::draw(model, 1, {}, job); },
      [&] { (void)api::simulate(model, {.times = {1}}, job); },
      [&] { (void)api::sweep(model, {{{"d", {0.5}}}, {1}}, job); }};
  std::size_t raised = 0;
  for (const auto& call : calls) {
    try {
      call();
    } catch (const api::Error& error) {
      CHECK(error.cause() == api::Error::Cause::Internal);
      CHECK(error.messages().at(0).text == "internal error: broken");
      ++raised;
    }
  }
  CHECK(raised == calls.size());
}

TEST_CASE("--explain shows what was tried in vain") {
  const std::string model = "toplevel G; G = csp(A, B); A shape=2 scale=1; B lambda=1;";
  const nlohmann::json declined =
      nlohmann::json::parse(run("eval - --time 1 --explain --format json", model).out).at("declined");
  REQUIRE(declined.size() == 1);
  CHECK(
      (declined[0].at("part") == "'G'" && declined[0].at("reason") == "a law is not exponential or Erlang"));
  CHECK(run("eval - --time 1 --explain", model).says("tried in vain"));
}

}  // namespace failtime::test

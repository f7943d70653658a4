#include <doctest/doctest.h>

#include <cmath>

#include "support/harness.h"

namespace failtime::test {
namespace {

std::string arithmetic(const std::string& expression) {
  return value_of("toplevel A; A prob=(" + expression + ")/1000;", "--digits 30", "unreliability");
}

int components_in(const std::string& model) {
  const Outcome outcome = run("check - --top Top", model);
  REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  // The top is an `or` of components of rate 1.
  return static_cast<int>(std::lround(1 / std::stod(value_of(model, "--top Top --mttf", "mttf"))));
}

}  // namespace

TEST_CASE("arithmetic is exact, with the usual precedence") {
  CHECK(arithmetic("1 + 2 * 3 ^ 2") == "0.019");
  CHECK(arithmetic("2 ^ 3 ^ 2") == "0.512");
  CHECK(arithmetic("10 + -2 ^ 2") == "0.006");
  CHECK(arithmetic("2 ^ -1 * 4") == "0.002");
  CHECK(arithmetic("100 - 10 - 1") == "0.089");
  CHECK(arithmetic("-1 % 8") == "0.007");
  CHECK(arithmetic("(0.1 + 0.2 == 0.3) + (1 < 1) + 2 * (1/3 >= .333)") == "0.003");
  CHECK(arithmetic("floor(ln(8) / ln(2)) + ceil(sqrt(2) ^ 2) + LOG2(1024)") == "0.015");
  CHECK(arithmetic("max(1, 7, 3) - min(2, 5.) + floor(-0.5)") == "0.004");
  CHECK(arithmetic("(1e40 + 1) - 1e40") == "0.001");
  CHECK(arithmetic("exp(1)") == "0.00271828182845904523536028747135");
}

TEST_CASE("families") {
  const std::string grid = "X[i in 1..4, j in 1..i] lambda=1;";
  CHECK(components_in("Top = or(X[*]);" + grid) == 10);
  CHECK(components_in("Top = or(X[3, *]);" + grid) == 3);
  CHECK(components_in("Top = or(X[2..4][1..2], X[1, 1]);" + grid) == 7);
  CHECK(components_in("Top = or(X[*, 1], X[4, 3..2]);" + grid) == 4);
  CHECK(components_in("Top = or(X[1..3, *]); X[i in 1..3, 2..i] lambda=1;") == 3);
  CHECK(run("check -", "toplevel or(X[0, *]); X[i in 1..3, 2..i] lambda=1;").status == 2);
  CHECK(components_in("Top or X[*]; X[5..6] lambda=1; X[-1] lambda=1; X[9..8] lambda=1;") == 3);
  CHECK(components_in("param n = m + 1; let m = 2; Top = or(G[*]); G[i in 1..n] = or(X[i], X[i % n + 1]); "
                      "X[1..n] lambda=1;") == 3);
  CHECK(std::isinf(mttf("toplevel or(X[*]); X[1..0] lambda=1;")));
  CHECK(relative_error(mttf("toplevel or(X[*]); X[i in 1..4] lambda=i;"), 0.1) < 1e-12);
}

TEST_CASE("names and keywords") {
  CHECK(components_in("Top OR a A \"a b\" Насос 泵 7 2x; a LAMBDA=1; \"A\" lambda=1; \"a b\" lambda=1; Насос "
                      "lambda=1; 泵 lambda=1; 7 lambda=1; 2x lambda=1;") == 7);
  CHECK(components_in(
            "Top = or(and, seq, in, lambda); and lambda=1; seq lambda=1; in lambda=1; lambda lambda=1;") ==
        4);
  CHECK(components_in("\xEF\xBB\xBFTop or \"a//b\" /* c; */ \"q\\\"\"; // d\r\n\"a//b\" lambda=1;\r\"q\\\"\" "
                      "lambda=1;") == 2);
}

TEST_CASE("a vote counts failures in a tree, and working inputs in a diagram") {
  const std::string model = "toplevel T; T 1of3 X[*]; X[1..3] prob=0.5;";
  CHECK(value_of(model, "--as dft", "unreliability") == "0.875");
  CHECK(value_of(model, "--as drbd", "unreliability") == "0.125");
  CHECK(run("check -", model).says("nothing says whether this is a tree or a diagram"));
  CHECK(value_of("toplevel T; T vot3 X[*]; X[1..3] prob=0.5;", "", "unreliability") == "0.125");
}

TEST_CASE("a missing dormancy follows the keyword, and a written one wins") {
  const std::string parts = "(A, B); A lambda=1; B lambda=1";
  CHECK(mttf("toplevel csp" + parts + ";") == 2);
  CHECK(relative_error(mttf("toplevel hsp" + parts + ";"), 1.5) < 1e-12);
  CHECK(relative_error(mttf("toplevel wsp" + parts + ";"), 1.5) < 1e-12);
  CHECK(run("check -", "toplevel wsp" + parts + ";").says("warning: 'B' is a warm spare without 'dorm'"));
  CHECK(mttf("toplevel hsp" + parts + " dorm=0;") == 2);
  CHECK(run("check -", "toplevel hsp" + parts + " dorm=0;")
            .says("warning: 'B' is a hot spare, but has dorm=0"));
  CHECK(mttf("toplevel csp(A, or(B, C)); A lambda=1; B lambda=1; C lambda=1;") == 1.5);
}

TEST_CASE("Galileo's dialects") {
  const std::string parts = "A lambda=1; B lambda=1; C lambda=1;";
  // Both inputs fail with C, in one step.
  for (const std::string word : {"pand", "pand-incl", "pand<=", "por<="}) {
    CHECK(unreliability("toplevel T; T " + word + " C G; G or C; C lambda=1;", "inf") == 1);
  }
  for (const std::string word : {"pand-excl", "pand<", "por<", "por-excl"}) {
    CHECK(unreliability("toplevel T; T " + word + " C G; G or C; C lambda=1;", "inf") == 0);
  }
  CHECK(relative_error(mttf("toplevel T; T and A F; F fdep B A;" + parts), 0.5) < 1e-12);
  CHECK(relative_error(mttf("toplevel T; T and A B; F fdep C T;" + parts), 2.0 / 3) < 1e-12);
  CHECK(relative_error(
            unreliability("toplevel and(X[*]); X[1..2] lambda=0; F pdep=0.3 A X[*];" + parts, "inf"), 0.3) <
        1e-12);
  CHECK(mttf("toplevel A; A lambda=1/4 cov=0.5 repl=1 interval=2;") == doctest::Approx(4));
}

TEST_CASE("includes are relative to the file that names them, and are read once") {
  const Scratch scratch(
      {{"models/top.dft", R"(include "parts/a.inc"; include "parts/b.inc"; toplevel or(A, B);)"},
       {"models/parts/a.inc", R"(include "b.inc"; A lambda=1;)"},
       {"models/parts/b.inc", "B lambda=3;"}});
  CHECK(relative_error(run("eval models/top.dft --mttf --format csv").rows().at(0).at("mttf"), "0.25") <
        1e-12);
}

TEST_CASE("Storm's JSON") {
  const std::string model = R"({"toplevel": 2, "parameters": ["x"], "nodes": [
    {"data": {"id": "0", "name": "a b", "type": "be", "rate": "2*x", "dorm": 1}, "position": {"x": 1.5}},
    {"data": {"id": "1", "name": "c-d", "type": "be", "distribution": "erlang", "rate": 0.5, "phases": 2, "dorm": "1"}},
    {"data": {"id": "3", "name": "k", "type": "be", "distribution": "const", "failed": true}},
    {"data": {"id": "9", "name": "box", "type": "compound"}},
    {"data": {"id": "2", "name": "T", "type": "vot", "voting": 2, "children": ["0", "1", "3"]}}]})";
  CHECK(relative_error(value_of(model, "--set x=1 --mttf", "mttf"), "0.48") < 1e-12);
  CHECK(relative_error(value_of(model, "--set x=1 --top c_d --mttf", "mttf"), "4") < 1e-12);
  CHECK(run("check - --set x=1", replaced(model, "\"rate\": 0.5", "\"rate\": -0.5"))
            .says("<stdin>:3:89: error: the rate is -0.5"));
  CHECK(run("check - --set x=1", replaced(model, "\"1\", \"3\"]", "\"1\", \"4\"]"))
            .says("no node has the id '4'"));
  CHECK(run("check - --set x=1", replaced(model, "\"vot\"", "\"xor\"")).says("'xor' is not a type of node"));
  CHECK(run("check -", model.substr(0, 90)).says("<stdin>:2:"));
}

}  // namespace failtime::test

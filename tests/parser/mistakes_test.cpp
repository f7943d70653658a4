#include <doctest/doctest.h>

#include "support/harness.h"

namespace failtime::test {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

std::size_t count_of(const std::string& text, std::string_view word) {
  std::size_t count = 0;
  for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) ++count;
  return count;
}

}  // namespace

TEST_CASE("a mistake is shown as a compiler would") {
  CHECK(run("check -", "toplevel T;\nT = or(Pump, Vlave);\nPump lambda=1; Valve lambda=1;\n").err ==
        "<stdin>:2:14: error: 'Vlave' is not defined\n"
        "    2 | T = or(Pump, Vlave);\n"
        "      |              ^~~~~\n"
        "  hint: did you mean 'Valve'?\n");
}

TEST_CASE("one run reports every mistake, and no echo of any") {
  const Outcome outcome = run("check - --as dft",
                              "param rate = 1e-5\n"
                              "toplevel T;\n"
                              "T = or(A, B, C, D, E[*], F, G, Typo);\n"
                              "A lambda=-1;\n"
                              "B = and(A, , C);\n"
                              "C = series(A, B);\n"
                              "D lamda=1;\n"
                              "E[1..1000] lambda=rat;\n"
                              "F = or(G); G = and(F, A);\n"
                              "A lambda=2;\n");
  CHECK(outcome.status == 2);
  for (const char* place :
       {":1:18: error", ":3:32: error", ":4:10: error", ":5:12: error", ":6:5: error", ":7:3: error",
        ":8:19: error", ":9:1: error: these gates form a cycle: F -> G -> F", ":10:1: error"}) {
    CHECK_MESSAGE(outcome.says(place), place, "\n", outcome.err);
  }
  CHECK(count_of(outcome.err, "error:") == 9);
  CHECK(count_of(outcome.err, "hint:") == 9);
}

TEST_CASE("each kind of mistake names its cause") {
  const std::string parts = " A lambda=1; B lambda=1; C lambda=1;";
  for (const auto& [model, cause] :
       Cases{{"T or A;", "the model has no top"},
             {"toplevel A; toplevel B;", "a second 'toplevel'"},
             {"toplevel S; S seq A B;", "a seq restriction never fails"},
             {"toplevel T; T and;", "has no inputs"},
             {"toplevel and(X[*]); X[1..0] lambda=1;", "only an 'or' or a 'series' may be empty"},
             {"toplevel T; T 2of3 A B;", "says 3 inputs, but has 2"},
             {"toplevel T; T vot4 A B C;", "the threshold is 4"},
             {"toplevel atleast(0, A);", "the threshold is 0"},
             {"toplevel A; F fdep A;", "fewer than two inputs"},
             {"toplevel A; F fdep A B; S seq F C;", "never fails itself"},
             {"toplevel A; F pdep=1.5 B A;", "the probability is 1.5"},
             {"toplevel or(wsp(A, B), wsp(A, C));", "is the primary of both"},
             {"toplevel wsp(or(A, B), or(A, C));", "overlap"},
             {"toplevel or(csp(A, C), hsp(B, C));", "is a cold spare of one gate only"},
             {"toplevel X; X shape=2;", "no complete lifetime law"},
             {"toplevel X; X lambda=1 shape=2 scale=1;", "different lifetime laws"},
             {"toplevel X; X lambda=1 lambda=2;", "given twice"},
             {"toplevel X; X lambda=1 phases=1.5;", "the number of phases is 1.5"},
             {"toplevel X; X lambda=1 dorm=-1;", "the dormancy is -1"},
             {"toplevel X; X life=gamma(2);", "write gamma(shape, scale)"},
             {"toplevel X; X life=gamma(shape=2, shape=3);", "write gamma(shape, scale)"},
             {"toplevel X; X lambda=0,5;", "write a decimal point"},
             {"toplevel X; X lambda=1/(2-2);", "division by zero"},
             {"toplevel X; X lambda=10^10^10;", "outside the range"},
             {"toplevel X; X lambda=1e999999999999;", "outside the range"},
             {"toplevel X; param p; X lambda=p;", "--set p=VALUE"},
             {"toplevel X; let a = b; let b = a; X lambda=a;", "in terms of itself"},
             {"toplevel A; param n = 3; require n > 4 \"too few\";", "too few (with n = 3)"},
             {"toplevel or(X[1..4]); X[1..3] lambda=1;", "'X[4]' is not defined"},
             {"toplevel or(X[3/2]); X[1..3] lambda=1;", "not a whole number"},
             {"toplevel or(X); X[1..3] lambda=1;", "write X[*]"},
             {"toplevel or(X[*]); X[1..3] lambda=1; X[3..4] lambda=1;", "'X[3]' is defined twice"},
             {"toplevel or(A, G[*]); G[i in 1..0] = or(Nothing[i]);", "'Nothing' is not defined"},
             {"toplevel or(A, B;", "this '(' is not closed"},
             {"toplevel \"A;\n;", "this quote is not closed"},
             {"toplevel A; /*", "this comment is not closed"},
             {"toplevel T; T or A\nG and B C;", "is the ';' of the statement before it missing?"},
             {"toplevel A; \x81", "not Windows-1252"},
             {"toplevel " + std::string(5000, '(') + "A;", "nest more than"},
             {"toplevel A; R rdep=2 B A;", "'rdep' is not supported"},
             {"toplevel X; X lambda=1 repair=-2;", "the repair rate is -2"},
             {"toplevel X; X lambda=1 repl=3;", "'repl' other than 1"},
             {"toplevel X; X aph=\"file\";", "'aph' is not an attribute"},
             {"toplevel A; I 0insp0.5 A;", "'0insp0.5' is not an inspection"},
             {"toplevel connects(N, from(A), to(B));", "belongs to block diagrams"},
             {"toplevel parallel(A, B);", "write 'and'"}}) {
    const Outcome outcome = run("check - --as dft", model + parts);
    INFO(model.substr(0, 100), "\n", outcome.err);
    CHECK(outcome.status == 2);
    CHECK(outcome.says(cause));
  }
  CHECK(run("check - --as drbd", "toplevel or(A, B);" + parts).says("write 'series'"));
}

TEST_CASE("what is legal but suspect gets a warning") {
  const std::string parts = " A lambda=1; B lambda=1 dorm=0.5;";
  for (const auto& [model, cause] : Cases{
           {"toplevel A;", "'B' cannot affect the top"},
           {"toplevel or(A, and(A, B));", "'B' cannot affect the top"},
           {"toplevel 2of3(A, A, B);", "lists 'A' more than once"},
           {"toplevel and(A, F); F fdep B A;", "which ignores it"},
           {"toplevel T; T 2of2 A F; F fdep B A; U 2of3 A F F;", "is left with too few inputs"},
           {"toplevel A; F pdep=0 B A;", "never acts"},
           {"toplevel or(wsp(A, B), B);", "is never dormant"},
           {"toplevel S; T = wsp(C, S); S = wsp(A, B); C lambda=1;", "is dormant until that is claimed"},
           {"toplevel or(A, B, C); C shape=2 rate=0.001;", "read as a Weibull scale"},
           {"toplevel pand-excl(A, B);", "Storm treats it as inclusive"},
           {"toplevel wsp(A, B, C); C lambda=1 phases=2 dorm=0;", "Storm lets it act on the last phase only"},
           {"toplevel wsp(A, B, C); C shape=1 rate=2 dorm=0;", "Storm lets it age at full pace"},
           {"toplevel wsp(A, B, C); C prob=0.1 dorm=0;", "'dorm' has no effect"},
           {"toplevel or(A, B, C); C prob=0.5 res=0.5;", "'res' has no effect"},
           {"toplevel or(A, B, C); C lambda=1 cov=1;", "'cov' is ignored"}}) {
    const Outcome outcome = run("check - --as dft", model + parts);
    INFO(model, "\n", outcome.err);
    CHECK(outcome.status == 0);
    CHECK(outcome.says(cause));
  }
}

}  // namespace failtime::test

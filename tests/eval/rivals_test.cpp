#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "support/harness.h"

namespace failtime::test {
namespace {

/// X takes the primaries of both gates, and nothing else can fail but T. The top survives X only if G gets S.
std::string rivals_over(std::string_view primary, bool is_first = true) {
  const std::string own = fmt::format("G = csp({}, S);", primary);
  return fmt::format(
      "toplevel series(G, parallel(H, Z), parallel(X, Q), Y); {} H = csp(series(X, Q), S); {} F = fdep(T, Y);"
      "network N {{ junction U, V, W; U -> W via X; W -> V via P[1]; W -> V via P[2]; }}"
      "X lambda=1; T lambda=0.1; P[1..2] prob=1e-30; Q prob=1e-30; Z prob=1e-30; S lambda=1e-30; Y "
      "lambda=1e-30;",
      is_first ? own : "", is_first ? "" : own);
}

constexpr std::string_view kWired = "connects(N, from(U), to(V))";

}  // namespace

TEST_CASE("a gate over a network keeps its turn for a spare when dependencies become gates") {
  const auto reliability = [](const std::string& model) {
    return std::stod(run("eval - --as drbd --time 1 --format csv", model).rows().at(0).at("reliability"));
  };
  CHECK(reliability(rivals_over(kWired)) == doctest::Approx(std::exp(-0.1)).epsilon(1e-9));
  CHECK(reliability(rivals_over(kWired, false)) == doctest::Approx(std::exp(-1.1)).epsilon(1e-9));

  const Scratch scratch;
  Scratch::write("first.drbd", rivals_over(kWired));
  Scratch::write("second.drbd", rivals_over(kWired, false));
  Scratch::write("higher.drbd", rivals_over("series(X, parallel(P[*]))"));
  CHECK(run("equiv first.drbd second.drbd").status == 1);
  CHECK(run("equiv first.drbd higher.drbd").status == 1);
  CHECK(run("equiv second.drbd higher.drbd").status == 0);
}

TEST_CASE("a conversion that would hand a spare to another gate is refused") {
  const std::string repaired =
      "toplevel G; G = csp(connects(N, from(U), to(V)), S); H = csp(series(B), S);"
      "network N { junction U, V; U -- V via A; } A lambda=1 repair=1; B lambda=3 repair=1; S lambda=1 "
      "repair=2;";
  for (const std::string& model : {rivals_over(kWired), repaired}) {
    const Outcome outcome = run("convert - --as drbd --to galileo", model);
    CHECK((outcome.status == 2 && outcome.says("lose a shared spare to 'H'")));
  }
  CHECK(run("convert - --as drbd --to galileo", rivals_over(kWired, false)).status == 0);
}

TEST_CASE("a turn for a spare that is not the written one gets a warning") {
  const auto warns = [](const std::string& gates) {
    return run("check -",
               "toplevel Top;" + gates + "A lambda=1 repair=1; B lambda=3 repair=1; S lambda=1 repair=2;")
        .says("'H' gets a shared spare before");
  };
  CHECK(warns("Top = or(G); G = csp(K, S); H = csp(B, S); K = A;"));
  CHECK(warns("Top = or(csp(A, S)); H = csp(B, S);"));
  CHECK_FALSE(warns("Top = or(G); H = csp(B, S); G = csp(K, S); K = A;"));
}

}  // namespace failtime::test

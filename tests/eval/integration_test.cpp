#include <doctest/doctest.h>
#include <fmt/format.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_randist.h>

#include <cmath>
#include <functional>

#include "support/harness.h"
#include "support/tree.h"

namespace failtime::test {
namespace {

/// QUADPACK over densities, which has nothing in common with the product's method.
double quadpack(std::function<double(double)> integrand, double to) {
  const gsl_function function = {
      [](double x, void* f) { return (*static_cast<std::function<double(double)>*>(f))(x); }, &integrand};
  gsl_integration_workspace* space = gsl_integration_workspace_alloc(1000);
  double value = 0;
  double error = 0;
  gsl_integration_qags(&function, 0, to, 0, 1e-11, 1000, space, &value, &error);
  gsl_integration_workspace_free(space);
  return value;
}

double failed(double t, double shape, double scale) { return gsl_cdf_weibull_P(t, scale, shape); }
double density(double t, double shape, double scale) { return gsl_ran_weibull_pdf(t, scale, shape); }

/// Exponential for all that shows, but not for the solver, which must integrate it.
std::string disguised(double rate) { return fmt::format("shape=1+1e-30 scale=1/{}", rate); }

}  // namespace

// Long reference values in these tests come from mpmath at 60 digits.
TEST_CASE("one spare with awkward laws") {
  struct Case {
    std::string primary, spare, time, column, value;
  };
  const std::vector<Case> cases = {
      {"shape=2 scale=1e-3", "shape=1.5 scale=1e6 dorm=0", "1000", "unreliability",
       "3.16222345708612678496466165182406756804002848e-5"},
      {"shape=3 scale=10", "mean=2 stddev=0.5 dorm=0.3", "0.5", "unreliability",
       "3.08989772104243469401724752152012418416478023e-14"},
      {"shape=0.5 scale=100", "shape=0.7 scale=300 dorm=0.2", "50", "unreliability",
       "0.106417466750206683224641226769"},
      {"shape=1.5 scale=1e6", "shape=2 scale=1e-3 dorm=1e-9", "2e6", "reliability",
       "0.0591057465624760141171492649675"},
      {"shape=3 scale=10", "life=gamma(2.5, 4) dorm=0.5", "400", "reliability", "9.2525275918879307e-41"},
      {"shape=2 scale=10", "shape=2 scale=10 dorm=0.5", "300", "reliability", "7.7322199817128932e-312"}};
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const Case& each = cases[i];
    const std::string model = fmt::format("toplevel wsp(A, B); A {}; B {};", each.primary, each.spare);
    CAPTURE(model);
    CHECK(relative_error(value_of(model, "--time " + each.time, each.column), each.value) < 1e-10);
    if (i < 2)
      CHECK(relative_error(value_of(model, "--digits 40 --time " + each.time, each.column), each.value) <
            1e-39);
  }
}

TEST_CASE("cold spares add their lifetimes") {
  // A sum of gamma lifetimes with one scale is a gamma lifetime.
  const std::string six = "toplevel csp(A[*]); A[i in 1..6] life=gamma(i/4+0.1, 3);";
  for (const double time : {1e-6, 2.0, 30.0, 200.0}) {
    CHECK(relative_error(unreliability(six, fmt::format("{}", time)), gsl_cdf_gamma_P(time, 5.85, 3)) <
          1e-10);
    CHECK(relative_error(reliability(six, fmt::format("{}", time)), gsl_cdf_gamma_Q(time, 5.85, 3)) < 1e-10);
  }
  const std::string mixed =
      "toplevel csp(A, B, C, D); A shape=0.3 scale=1e-4; B mean=9 stddev=0.01; C shape=40 scale=5; D "
      "mttf=300;";
  CHECK(relative_error(mttf(mixed), 1e-4 * std::tgamma(1 + 1 / 0.3) + std::exp(9.00005) +
                                        5 * std::tgamma(1.025) + 300) < 1e-10);
}

TEST_CASE("tabulated spares") {
  const Scratch scratch({{"uniform.csv", "1,1\n"}, {"late.csv", "2,0\n3,1\n"}});
  // Irwin and Hall's law of three uniform lifetimes.
  const std::string three =
      R"(toplevel csp(A[*], B); A[1..2] life=table("uniform.csv"); B life=table("late.csv");)";
  CHECK(unreliability(three, "1.5") == 0);
  CHECK(relative_error(unreliability(three, "2.01"), 1e-6 / 6) < 1e-9);
  CHECK(relative_error(unreliability(three, "3.25"), (-2 * 1.953125 + 9 * 1.5625 - 9 * 1.25 + 3) / 6) <
        1e-10);
  CHECK(relative_error(reliability(three, "4.9"), 1e-3 / 6) < 1e-9);
  CHECK(relative_error(mttf(three), 3.5) < 1e-10);
}

TEST_CASE("the MTTF keeps the part of a life that is far shorter than the others") {
  for (int step = 0; step < 60; ++step) {
    const double rate = std::pow(1.4, step);
    CAPTURE(rate);
    CHECK(relative_error(mttf(fmt::format("toplevel and(A, B); A lambda=1; B lambda={};", rate)),
                         1 + 1 / rate - 1 / (1 + rate)) < 1e-10);
    for (const double shape : {0.5, 5.0, 50.0}) {
      const double scale = 1 / (10 * rate);
      const double gain =
          quadpack([&](double x) { return -std::expm1(-x * scale) * (1 - failed(x, shape, 1)); },
                   shape < 1 ? 2000 : 3);
      CHECK(relative_error(
                mttf(fmt::format("toplevel and(A, B); A lambda=1; B shape={} scale={};", shape, scale)),
                1 + gain * scale) < 1e-10);
    }
  }
  CHECK(
      relative_error(value_of("toplevel and(A, B); A lambda=1; B lambda=1e9;", "--mttf --digits 30", "mttf"),
                     "1.000000000000000000999999999000") < 1e-29);
}

TEST_CASE("the MTTF sees a steep law just inside the end of a table") {
  const Scratch scratch;
  Scratch::write("late.csv", "2,0\n3,1\n");
  const auto moment = [](double order, double scale) {
    return std::pow(scale, order) * std::tgamma(1 + order / 5e4);
  };
  const auto square_from = [&](double end, double scale) {
    return moment(2, scale) - 2 * end * moment(1, scale) + end * end;
  };
  const std::string parts = R"((A, B); A life=table("late.csv"); B shape=5e4 scale=)";
  CHECK(relative_error(mttf("toplevel and" + parts + "2.003;"), 2.5 + square_from(2, 2.003) / 2) < 1e-10);
  CHECK(relative_error(mttf("toplevel or" + parts + "2.997;"), 2.5 - square_from(3, 2.997) / 2) < 1e-10);
  Scratch::write("step.csv", "1.999999999999,0\n2,1\n");
  for (const double rate : {1e3, 5e3, 1e4, 3e4}) {
    const std::string model = fmt::format(
        R"(toplevel and(A, csp(B, C)); A life=table("late.csv"); B life=table("step.csv"); C lambda={};)",
        rate);
    CHECK(relative_error(mttf(model), 2.5 + 1 / (rate * rate)) < 1e-10);
  }
}

TEST_CASE("a dormant law of its own") {
  const std::string model =
      "toplevel wsp(A, B); A shape=2 scale=5; B shape=3 scale=4 dormant=weibull(1.5, 20);";
  const double expected = quadpack(
      [](double s) { return density(s, 2, 5) * (1 - (1 - failed(s, 1.5, 20)) * (1 - failed(7 - s, 3, 4))); },
      7);
  CHECK(relative_error(unreliability(model, "7"), expected) < 1e-9);
  CHECK(relative_error(mttf("toplevel wsp(A, B); A lambda=1; B lambda=2 phases=3 dormant=exponential(0.5);"),
                       1 + 1.5 / 1.5) < 1e-12);
}

TEST_CASE("a hot spare, and any spare gate in the end, is an and gate") {
  const std::string parts =
      "A shape=0.5 scale=2; B mean=1 stddev=2 dorm=1-1e-20; C lambda=1 prob=0.25 dorm=0.5;";
  CHECK(relative_error(unreliability("toplevel wsp(A, B);" + parts, "3"),
                       unreliability("toplevel and(A, B);" + parts, "3")) < 1e-10);
  CHECK(relative_error(unreliability("toplevel wsp(A, B, C);" + parts, "inf"), 0.25) < 1e-10);
}

TEST_CASE("order gates over subtrees of any law") {
  const std::string parts = "A shape=2 scale=5; B shape=0.8 scale=9; C shape=3 scale=4; D shape=1.5 scale=6;";
  const auto both = [](double s) { return failed(s, 2, 5) * failed(s, 0.8, 9); };
  CHECK(relative_error(unreliability("toplevel pand(and(A, B), C);" + parts, "5"),
                       quadpack([&](double s) { return both(s) * density(s, 3, 4); }, 5)) < 1e-9);
  CHECK(relative_error(
            unreliability("toplevel por(C, and(A, B), D);" + parts, "inf"),
            quadpack([&](double s) { return (1 - both(s)) * (1 - failed(s, 1.5, 6)) * density(s, 3, 4); },
                     40)) < 1e-9);
  // Every order of three equal lifetimes is as likely as any other.
  CHECK(relative_error(unreliability("toplevel pand(X[*]); X[1..3] shape=0.6 scale=2;", "3"),
                       std::pow(failed(3, 0.6, 2), 3) / 6) < 1e-10);
  CHECK(relative_error(unreliability("toplevel and(A, C); S = seq(A, C);" + parts, "8"),
                       quadpack([](double s) { return density(s, 2, 5) * failed(8 - s, 3, 4); }, 8)) < 1e-9);
}

TEST_CASE("integration agrees with the Markov chain of the same system") {
  const std::vector<std::string> structures = {
      "toplevel wsp(A, B, C, D);",
      "toplevel wsp(or(A, E), atleast(2, B, C, D));",
      "toplevel wsp(pand(A, E), and(or(B, C), or(B, D)));",
      "toplevel or(and(A, E), wsp(A, B, C));",
      "toplevel pand(wsp(A, B), por(C, D), E);",
      "toplevel por(or(A, B), wsp(C, D), E);",
      "toplevel or(and(B, E), D); S = seq(A, B, C, D);",
      "toplevel or(and(X, E), D); X = or(B, C); S = seq(A, X, D);",
      "toplevel pand(A, B); F = fdep(and(C, D), A); G = fdep(E, B);",
      "toplevel and(wsp(A, B), or(C, D)); F = fdep(E, A, B, C); G = pdep(0.3, D, E);",
      "toplevel and(A, B, C); F = fdep(A, B); G = fdep(and(B, D), A, C); H = fdep(E, D);",
      "toplevel pand(or(A, P), or(B, Q)); P prob=0.2; Q prob=0.3;",
      "toplevel por(or(A, P), or(B, Q)); P prob=0.2; Q prob=0.3;",
      "toplevel wsp(or(A, P), or(B, Q), C); P prob=0.2; Q prob=0.3;"};
  Dice dice(7);
  for (const std::string& structure : structures) {
    std::string plain = structure;
    std::string hidden = structure;
    for (const char name : std::string("ABCDE")) {
      const auto rate = dice.pick<double>({0.01, 0.3, 1, 2.5, 40});
      const auto dormancy = dice.pick<double>({0, 0.2, 0.7, 1.5});
      plain += fmt::format("{} lambda={} dorm={};", name, rate, dormancy);
      hidden += fmt::format("{} {} dorm={};", name, disguised(rate), dormancy);
    }
    CAPTURE(plain);
    const std::string command = "eval - --as dft --time 0,0.001,1,20,inf --mttf --format csv";
    const std::vector<Row> chain = run(command + " --disable decompose,simplify", plain).rows();
    const Outcome integral = run(command, hidden);
    REQUIRE_MESSAGE(integral.status == 0, integral.err);
    for (std::size_t i = 0; i < 5; ++i) {
      for (const auto& cell : chain.at(i)) {
        CAPTURE(cell.first);
        CHECK(relative_error(integral.rows().at(i).at(cell.first), cell.second) < 1e-9);
      }
    }
  }
}

TEST_CASE("dynamic gates inside a spare wait with it") {
  const auto with_parts = [](const std::string& top, const auto& law, const std::string& dormancies) {
    std::string model = "toplevel " + top + ";";
    for (std::size_t i = 0; i < 4; ++i) {
      model +=
          fmt::format("{} {} dorm={}/4;", "ABCD"[i], law(0.5 + 0.25 * static_cast<double>(i)), dormancies[i]);
    }
    return model;
  };
  const auto plain = [](double rate) { return fmt::format("lambda={}", rate); };
  const auto compare = [&](const std::string& top, const std::string& dormancies) {
    INFO(top, " ", dormancies);
    CHECK(relative_error(unreliability(with_parts(top, disguised, dormancies), "1.5"),
                         unreliability(with_parts(top, plain, dormancies), "1.5")) < 1e-9);
  };
  for (const std::string top :
       {"wsp(A, wsp(B, C))", "wsp(A, or(pand(B, C), D))", "wsp(A, por(B, C))", "wsp(A, and(wsp(B, C), D))"}) {
    for (const std::string dormancies : {"0000", "0213", "0404"}) compare(top, dormancies);
  }
  compare("wsp(A, por(B, C), D)", "0002");
  compare("pand(wsp(A, pand(B, C)), D)", "0000");
  const std::string parts =
      "; A shape=2 scale=1; B shape=0.7 scale=2 dorm=0.3; C mean=0 stddev=0.5 dorm=0.6;";
  CHECK(relative_error(unreliability("toplevel wsp(A, wsp(B, C))" + parts, "2"),
                       unreliability("toplevel wsp(A, B, C)" + parts, "2")) < 1e-9);
}

TEST_CASE("many unequal exponential spares are integrated rather than enumerated") {
  // They are all but cold, so their means add up.
  const Outcome outcome =
      run("eval - --mttf --format json", "toplevel wsp(A[*]); A[i in 1..18] mttf=i dorm=1e-14;");
  CHECK(outcome.says("numerical integration"));
  CHECK(relative_error(std::stod(outcome.out.substr(outcome.out.find("\"mttf\":") + 7)), 171) < 1e-9);
}

TEST_CASE("a core that cannot be integrated is refused, with its gates") {
  const Outcome outcome =
      run("eval - --time 1",
          "toplevel and(G, H); G = csp(A, S); H = csp(B, S); A lambda=1; B lambda=1; S shape=2 scale=1;");
  CHECK(outcome.status == 3);
  CHECK(outcome.says("no exact method fits 'G' and 'H'"));
  CHECK(outcome.says("the law of 'S'"));
  CHECK(outcome.out.empty());
}

}  // namespace failtime::test

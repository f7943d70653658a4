#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "support/harness.h"

namespace failtime::test {
namespace {

std::string single(const std::string& attributes) { return "toplevel A; A " + attributes + ";"; }

}  // namespace

// Long reference values in these tests come from mpmath at 60 digits.
TEST_CASE("each law keeps its relative accuracy in both tails") {
  struct Case {
    std::string attributes, time, column, value;
  };
  for (const Case& each : std::vector<Case>{
           {"mean=3 stddev=0.5", "1e-9", "unreliability",
            "1.22582126210161456453907692177661957670679885e-491"},
           {"life=lognormal(3, 0.5)", "1e12", "reliability",
            "8.83916863700630985798080113347680100211690811e-530"},
           {"life=gamma(2.5, 4)", "1e-3", "unreliability",
            "2.97300925588811035953447643748429393341057397e-10"},
           {"life=gamma(rate=0.25, shape=2.5)", "9000", "reliability",
            "5.52513371041434919280671211757015028380967766e-973"},
           {"life=gamma(0.3, 4)", "5", "reliability", "0.0591338542853704179154439612373499775732820366"},
           {"lambda=1 phases=5000", "5100", "reliability",
            "0.0793288810776189767576877065093689979025064367"},
           {"shape=0.4 scale=7", "1e-30", "unreliability",
            "4.59156549959328680000619350272617812192371763e-13"},
           {"shape=0.4 rate=7", "1e-30", "unreliability",
            "4.59156549959328680000619350272617812192371763e-13"},
           {"lambda=1e-400", "1", "unreliability", "1e-400"},
           {"lambda=ln(10)", "1e12", "reliability", "1e-1000000000000"},
           {"reliability=1e-30", "1", "reliability", "1e-30"},
           {"reliability=1-1e-30", "1", "unreliability", "1e-30"}}) {
    CAPTURE(each.attributes);
    CHECK(relative_error(value_of(single(each.attributes), "--time " + each.time, each.column), each.value) <
          1e-10);
    CHECK(relative_error(value_of(single(each.attributes), "--digits 40 --time " + each.time, each.column),
                         each.value) < 1e-39);
  }
}

TEST_CASE("the MTTF of each law is its mean") {
  CHECK(relative_error(mttf(single("mttf=1234")), 1234) < 1e-12);
  CHECK(relative_error(mttf(single("lambda=2 phases=7")), 3.5) < 1e-12);
  CHECK(relative_error(mttf(single("lambda=2 res=0.75")), 2) < 1e-12);
  CHECK(relative_error(mttf(single("life=gamma(0.02, 50)")), 1) < 1e-11);
  for (const double shape : {0.02, 0.3, 2.0, 50.0, 5000.0}) {
    CHECK(relative_error(mttf(single(fmt::format("shape={} scale=10", shape))),
                         10 * std::tgamma(1 + 1 / shape)) < 1e-11);
  }
  for (const double spread : {0.001, 1.0, 12.0}) {
    CHECK(relative_error(mttf(single(fmt::format("mean=-2 stddev={}", spread))),
                         std::exp(-2 + spread * spread / 2)) < 1e-11);
  }
  // Gamma(3/2) is half the root of pi.
  CHECK(relative_error(value_of(single("shape=2 scale=2"), "--mttf --digits 40", "mttf"),
                       "1.7724538509055160272981674833411451827975") < 1e-39);
  CHECK(std::isinf(mttf(single("lambda=1 prob=0.999999"))));
  CHECK(std::isinf(mttf(single("lambda=0"))));
  CHECK(mttf(single("prob=1")) == 0);
}

TEST_CASE("a rare but very long life counts in the MTTF") {
  const std::string model =
      "toplevel and(Short, or(Usually, Long)); Short mttf=1; Usually reliability=1e-20; Long mttf=1e30;";
  CHECK(relative_error(mttf(model), 1e10 + 1) < 1e-11);
}

TEST_CASE("a table is interpolated, and never extrapolated") {
  const Scratch scratch({{"whole.csv", "time,failed\n100,0\n200,0.25\n400,1\n"},
                         {"survival.csv", "hours,Reliability\r\n0,0.9\r\n10,0.5\r\n"},
                         {"vague.csv", "time,value\n1,0.9\n"},
                         {"falling.csv", "0,1\n10,0.5\n"}});
  const std::string whole = single("life=table(\"whole.csv\")");
  CHECK(unreliability(whole, "99") == 0);
  CHECK(relative_error(unreliability(whole, "100.000000000001"), 2.5e-15) < 1e-9);
  CHECK(relative_error(reliability(whole, "300"), 0.375) < 1e-14);
  CHECK(reliability(whole, "1000") == 0);
  CHECK(relative_error(mttf(whole), 100 + 87.5 + 75) < 1e-12);

  const std::string partial = single("life=table(\"survival.csv\")");
  CHECK(relative_error(unreliability(partial, "5"), 0.3) < 1e-14);
  CHECK(run("eval - --time 11", partial).says("by time 10, 'A' can have aged to the end of its table"));
  CHECK(run("eval - --mttf", partial).status == 2);
  CHECK(run("check -", single("life=table(\"vague.csv\")")).says("not clear what the column 'value' holds"));
  CHECK(run("eval -", partial).says("the MTTF is unknown"));
  CHECK(run("check -", single("life=table(\"falling.csv\")"))
            .says("falling.csv:2:4: error: the probability of having failed falls"));
}

TEST_CASE("a probability too small to follow is shown as a bound, not as zero") {
  const std::string worn = single("shape=50 scale=1");
  for (const std::string life : {"shape=200 scale=1", "lambda=1", "life=gamma(2.5, 1)"}) {
    CHECK(value_of(single(life), "--time 1e400", "reliability") == "<1e-1000000000000000");
  }
  CHECK(run("eval - --time 10 --digits 20 --format json", worn)
            .says("\"reliability_below\": 1e-1000000000000000"));
  CHECK(value_of("toplevel csp(A[*]); A[1..2] shape=5 scale=1;", "--time 1000", "reliability") == "<1e-1000");
}

TEST_CASE("large votes follow the binomial law") {
  const std::string model = "toplevel atleast(k, A[*]); param k; A[1..100001] prob=0.5;";
  CHECK(relative_error(std::stod(value_of(model, "--as dft --set k=50001", "unreliability")), 0.5) < 1e-11);
  // (1 + 100001) / 2^100001.
  CHECK(relative_error(value_of(model, "--as dft --set k=100000", "unreliability"),
                       "5.00509461888385e-30099") < 1e-9);
  CHECK(value_of(model, "--as dft --set k=2", "reliability") ==
        value_of(model, "--as drbd --set k=100000", "reliability"));
}

}  // namespace failtime::test

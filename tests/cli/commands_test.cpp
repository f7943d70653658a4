#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "support/harness.h"

namespace failtime::test {
namespace {

constexpr const char* kModel =
    "param n = 2; param rate = 0.5; toplevel T; T = csp(X[*]); X[1..n] lambda=rate;";

}  // namespace

TEST_CASE("bad input gets an error, and leaves an output file as it was") {
  const Scratch scratch({{"good.dft", kModel},
                         {"syntax.dft", "toplevel T; T = or(A,"},
                         {"negative.dft", "toplevel A; A lambda=-1;"},
                         {"a.dft", "include \"b.inc\"; toplevel A; A lambda=1;"},
                         {"b.inc", "include \"a.dft\";"},
                         {"huge.dft", "toplevel or(X[*]); X[1..1e12] lambda=1;"},
                         {"square.dft", "toplevel or(X[*]); X[1..1e6, 1..1e6] lambda=1;"},
                         {"old.svg", "old"},
                         {"old.txt", "old"}});
  struct Case {
    std::string arguments;
    int status;
    std::string cause;
  };
  for (const Case& each : std::vector<Case>{{"syntax.dft", 2, "syntax.dft:1:19: error"},
                                            {"negative.dft", 2, "the rate is -1, which is negative"},
                                            {"missing.dft", 2, "cannot read 'missing.dft'"},
                                            {"good.dft --set rat=1", 2, "did you mean 'rate'?"},
                                            {"good.dft --set rate=-1", 2, "(with rate = -1)"},
                                            {"good.dft --set rate", 2, "is not NAME=VALUE"},
                                            {"good.dft --top Y", 2, "'Y' is not defined"},
                                            {"good.dft --formt csv", 2, "did you mean '--format'?"},
                                            {"a.dft", 2, "a.dft -> b.inc -> a.dft"},
                                            {"huge.dft", 3, "past the limit of"},
                                            {"square.dft", 3, "past the limit of"}}) {
    for (const std::string command : {"check ", "eval ", "plot ", "equiv good.dft ", "sweep --over n=1,2 "}) {
      const std::string old = command == "plot " ? "old.svg" : "old.txt";
      const Outcome outcome = run(fmt::format("{}{} -o {}", command, each.arguments, old));
      INFO(command, each.arguments, "\n", outcome.err);
      CHECK(outcome.status == each.status);
      CHECK(outcome.says(each.cause));
      CHECK(read_text(old) == "old");
    }
  }
  CHECK(run("eval good.dft -o good.dft").says("would be overwritten"));
  CHECK(run("eval good.dft -o no/such/folder.csv").status == 2);
  CHECK(run("eval good.dft -o /dev/full").status == 2);
  CHECK(read_text("good.dft") == kModel);
  CHECK(files_under(".", "").size() == 9);
}

TEST_CASE("bad usage") {
  for (const char* arguments :
       {"", "evl -", "eval", "eval - --time -1", "eval - --time 5h", "eval - --time 1:2",
        "eval - --time 5:1:1", "eval - --time 1 2", "eval - --digits 0", "eval - --format xml",
        "eval - --threads 0", "eval - --max-memory x", "equiv -", "plot -", "plot - -o a.jpg", "sweep -",
        "sweep - --over n=1 --set n=2"}) {
    CAPTURE(arguments);
    CHECK(run(arguments, kModel).status == 2);
  }
  CHECK(run("eval - --time 0:1e12:1", kModel).status == 3);
  CHECK(run("eval - --digits 5000", kModel).status == 3);
  CHECK(run("eval --help").says("Example:"));
  CHECK(run("--version").out.starts_with("failtime "));
}

TEST_CASE("the numbers of all options are read alike") {
  CHECK(run("eval - --time 1 --digits 020", kModel).out == run("eval - --time 1 --digits 20", kModel).out);
  const std::string twelve = "toplevel or(X[*]); X[1..12] prob=0.1;";
  for (const std::string ten : {"010", "1e1", "2*5"}) {
    CHECK(run("cutsets - --format csv --limit " + ten, twelve).rows().size() == 10);
    CHECK(run("importance - --format csv --timeout 60*60 --limit " + ten, twelve).rows().size() == 10);
  }
  for (const char* arguments :
       {"eval - --threads -1", "cutsets - --max-order 1.5", "draw - --depth 1e10", "simulate - --seed -1"})
    CHECK(run(arguments, kModel).says("is not a whole number"));
  for (const char* arguments :
       {"eval - --time 1,000", "eval - --time 0,05", "plot - --format csv --time 10,000",
        "eval - --time 0:1,000:10", "sweep - --over n=1,000"})
    CHECK_MESSAGE(run(arguments, kModel).status == 2, arguments);
  CHECK(run("eval - --time 1,000", kModel).says("no mark between thousands"));
  CHECK(run("eval - --time 1,0,0.5 --format csv", kModel).rows().size() == 3);
}

TEST_CASE("options that contradict one another are refused") {
  const Scratch scratch;
  Scratch::write("a.dft", kModel);
  for (const std::string arguments :
       {"eval a.dft --as drbd", "equiv a.dft a.dft --as drbd", "eval a.dft --set n=2 --set n=3",
        "sweep a.dft --over n=2 --without-spares --compare-spares",
        "plot a.dft -o a.svg --without-spares --compare-spares",
        "formula a.dft --reliability --unreliability", "plot a.dft -o a.svg --reliability --availability",
        "plot a.dft -o a.svg --reliability --measure unreliability", "eval a.dft -o a.svg",
        "cutsets a.dft -o a.pdf", "equiv a.dft a.dft -o a.png"})
    CHECK_MESSAGE(run(arguments).status == 2, arguments);
  CHECK(files_under(".", "").size() == 1);
  CHECK(run("equiv a.dft - --as drbd", kModel).status == 0);
  CHECK(run("plot a.dft --format csv --availability --measure availability").says("\n0,1\n"));
  CHECK(run("formula a.dft --polynomial").status == 3);
}

TEST_CASE("no parameter or index stands in for the time of a formula") {
  CHECK(run("eval - --time 1", "param time = 24; toplevel A; A unavailability=glm(0, 1e-3, 1e-3, time);")
            .says("and also a parameter"));
  CHECK(run("eval - --time 1", "toplevel or(A[*]); A[time in 1..2] unavailability=time/10;")
            .says("and also an index"));
  CHECK(relative_error(mttf("param time = 24; toplevel A; A mttf=time;"), 24) < 1e-12);
}

TEST_CASE("limits on time and memory end in a refusal") {
  const std::string large = "toplevel or(X[*]); X[1..1e7] lambda=1;";
  CHECK(run("eval - --timeout 0.001", large).says("the time limit"));
  CHECK(run("eval - --max-memory 1M", large).says("the memory limit"));
}

TEST_CASE("eval in each format") {
  CHECK(run("eval - --time 0,inf --mttf --format json", kModel).out == R"({
  "method": "Markov chain",
  "points": [
    {"time": 0, "reliability": 1, "unreliability": 0},
    {"time": "inf", "reliability": 0, "unreliability": 1}
  ],
  "mttf": 4
}
)");
  CHECK(run("eval - --time 0:0.3:0.1 --time 2*5 --format csv", kModel).rows().at(3).at("time") == "0.3");
  CHECK(run("eval - --time 2 --digits 5", kModel).out ==
        "time  reliability  unreliability\n2     0.73576      0.26424\n\nMethod: Markov chain\n");
  CHECK(run("eval -", "toplevel or(A, B); A prob=0.5; B prob=0.5;")
            .out.starts_with("reliability  unreliability\n0.25         0.75\n"));
  CHECK(value_of(kModel, "--mttf --without-spares", "mttf") == "2");
  CHECK(value_of(kModel, "--mttf --top X[2] --set rate=1/8", "mttf") == "8");
}

TEST_CASE("the default times cover the life of the system") {
  for (const std::string life :
       {"lambda=1e-9", "shape=0.1 scale=1", "shape=30 scale=7e4", "lambda=1e6 prob=1e-8"}) {
    const std::string model = "toplevel A; A " + life + ";";
    const std::vector<Row> rows = run("eval - --format csv", model).rows();
    CHECK((rows.size() >= 6 && rows.size() <= 20));
    CHECK(std::stod(rows.back().at("unreliability")) >= 0.99 * unreliability(model, "inf"));
  }
}

TEST_CASE("sweep covers every combination, the same on any number of threads") {
  const std::string command = "sweep - --over n=1:3:1 --over rate=0.5,2 --time 1 --mttf --format csv";
  const Outcome outcome = run(command + " --threads 1", kModel);
  CHECK(outcome.out == run(command + " --threads 4", kModel).out);
  REQUIRE(outcome.rows().size() == 6);
  for (const Row& row : outcome.rows())
    CHECK(relative_error(std::stod(row.at("mttf")), std::stod(row.at("n")) / std::stod(row.at("rate"))) <
          1e-12);
}

TEST_CASE("plots are written in each format, and names stay text") {
  const Scratch scratch({{"<b>&.dft", kModel}, {"=1+1.dft", kModel}});
  for (const std::string command : {"plot <b>&.dft =1+1.dft --compare-spares --log-y -o ",
                                    "sweep =1+1.dft --over n=1,2,4 --time 1,2 --log-x --plot "}) {
    for (const auto& [file, signature] :
         std::map<std::string, std::string>{{"a.svg", "<svg"}, {"a.png", "PNG"}, {"a.PDF", "%PDF"}}) {
      Scratch::write(file, "");
      CHECK(run(command + file).status == 0);
      CHECK(read_text(file).find(signature) < 100);
    }
    if (command.starts_with("plot"))
      CHECK(read_text("a.svg").find("&lt;b&gt;&amp;, without spares") != std::string::npos);
  }
  const std::vector<Row> rows = run("plot =1+1.dft --reliability --time 4 --format csv").rows();
  CHECK(rows.back().at("time") == "4");
  CHECK(relative_error(std::stod(rows.back().at("'=1+1")), 3 * std::exp(-2)) < 1e-5);
}

}  // namespace failtime::test

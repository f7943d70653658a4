#include <doctest/doctest.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "base/host.h"
#include "support/harness.h"

// The program among shells, spreadsheets, batch systems and the files of other users.

namespace failtime::test {
namespace {

namespace fs = std::filesystem;

const std::map<std::string, std::string>& two_pairs() {
  static const std::map<std::string, std::string> files = {
      {"pair.dft", "toplevel and(A, B); A lambda=1e-3; B lambda=2e-3;"},
      {"other.dft", "toplevel and(A, B); A lambda=1e-3; B lambda=3e-3;"}};
  return files;
}

std::string table_of_pair() { return run("eval pair.dft --time 1").out; }

std::string write_pair_to(const std::string& destination, const std::string& prefix = "") {
  return output_of(fmt::format("({}{} eval pair.dft --time 1 -o {})", prefix, program(), destination));
}

/// As a user whom rights bind. Root gives up what lets it pass them.
std::string bound_by_rights() {
  return geteuid() == 0 ? "setpriv --bounding-set=-dac_override,-chown,-fowner --inh-caps=-all " : "";
}

}  // namespace

TEST_CASE("-o on an open descriptor writes where the shell has put it") {
  const Scratch scratch(two_pairs());
  Scratch::link("alias", "/dev/stdout");
  for (const std::string destination :
       {"/dev/stdout >> log", "/dev/fd/3 3>> log", "/dev/stderr 2>> log", "alias >> log"}) {
    Scratch::write("log", "earlier\n");
    CHECK(write_pair_to(destination).empty());
    CHECK(read_text("log") == "earlier\n" + table_of_pair());
  }
  CHECK(write_pair_to("/dev/stdin < log").find("cannot write") != std::string::npos);
}

TEST_CASE("-o leaves links, owner and folder as a shell would") {
  const Scratch scratch(two_pairs());
  const std::string longer(5000, 'x');
  Scratch::link("dangling", "target");
  CHECK(write_pair_to("dangling").empty());
  CHECK((fs::is_symlink("dangling") && read_text("target") == table_of_pair()));

  Scratch::write("one", longer);
  fs::create_hard_link("one", "two");
  CHECK(write_pair_to("one").empty());
  CHECK(read_text("two") == table_of_pair());
  Scratch::write("one", "old");
  CHECK(write_pair_to("one", "ulimit -f 0; ").find("nothing was changed") != std::string::npos);
  CHECK(read_text("two") == "old");

  fs::create_directory("closed");
  Scratch::write("closed/file", longer);
  chmod("closed", 0555);
  CHECK(write_pair_to("closed/file", bound_by_rights()).empty());
  CHECK(read_text("closed/file") == table_of_pair());
  chmod("closed", 0755);
}

TEST_CASE("-o keeps the owner of another's file" * doctest::skip(geteuid() != 0)) {
  const Scratch scratch(two_pairs());
  for (const std::string& prefix : {std::string(), bound_by_rights()}) {
    Scratch::write("theirs", "old");
    REQUIRE((chown("theirs", 1234, 4321) == 0 && chmod("theirs", 0666) == 0));
    CHECK(write_pair_to("theirs", prefix).empty());
    struct stat after{};
    REQUIRE(stat("theirs", &after) == 0);
    CHECK((after.st_uid == 1234 && after.st_gid == 4321 && read_text("theirs") == table_of_pair()));
  }
}

TEST_CASE("a task of a farm under MPI does its own work") {
  const Scratch scratch(two_pairs());
  // A copy has no failtime-mpi beside it.
  REQUIRE(output_of("cp " + program() + " alone").empty());
  const auto as_task = [](const std::string& command) {
    return output_of(
        fmt::format("(OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK=1 {}; echo status $?)", command));
  };
  const std::string verdict = as_task(program() + " equiv pair.dft other.dft");
  CHECK((verdict.starts_with("different") && verdict.ends_with("status 1\n")));
  CHECK(as_task(program() + " eval missing.dft").ends_with("status 2\n"));
  CHECK(as_task("./alone simulate pair.dft --time 1").find("unreliability") != std::string::npos);
}

TEST_CASE("the limits of the process's own control groups, and of their parents, count") {
  const Scratch scratch;
  const auto write = [](const fs::path& path, std::string_view text) {
    fs::create_directories(path.parent_path());
    Scratch::write(path, text);
  };
  write("v2/proc/self/cgroup", "0::/slurm/job/step\n");
  write("v2/sys/fs/cgroup/slurm/job/memory.max", "4000\n");
  write("v2/sys/fs/cgroup/slurm/job/step/memory.max", "max\n");
  write("v2/sys/fs/cgroup/slurm/cpu.max", "250000 100000\n");
  write("v2/sys/fs/cgroup/slurm/job/cpu.max", "max 100000\n");
  write("v2/sys/fs/cgroup/slurm/other/memory.max", "1000\n");
  CHECK((read_control_groups("v2").bytes == 4000U && read_control_groups("v2").cores == 3U));
  write("v1/proc/self/cgroup", "5:cpuset:/a\n4:memory:/a/b\n3:cpu,cpuacct:/c\n");
  write("v1/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  write("v1/sys/fs/cgroup/memory/a/b/memory.limit_in_bytes", "2000\n");
  write("v1/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  write("v1/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  write("v1/sys/fs/cgroup/cpu,cpuacct/c/cpu.cfs_quota_us", "50000\n");
  write("v1/sys/fs/cgroup/cpu,cpuacct/c/cpu.cfs_period_us", "100000\n");
  CHECK((read_control_groups("v1").bytes == 2000U && read_control_groups("v1").cores == 1U));
  CHECK(!read_control_groups("none").bytes);
}

TEST_CASE("only the cores of its affinity count") {
  cpu_set_t all{};
  cpu_set_t one{};
  REQUIRE(sched_getaffinity(0, sizeof all, &all) == 0);
  CPU_SET(static_cast<std::size_t>(sched_getcpu()), &one);
  REQUIRE(sched_setaffinity(0, sizeof one, &one) == 0);
  CHECK(usable_cores() == 1);
  REQUIRE(sched_setaffinity(0, sizeof all, &all) == 0);
}

TEST_CASE("text stays text in CSV, JSON and LaTeX") {
  CHECK(run("cutsets - --format csv", R"(toplevel "x;=2+2"; "x;=2+2" lambda=1;)").says("1,\"x;=2+2\"\n"));
  CHECK(run("cutsets - --format csv", R"(toplevel " =1"; " =1" lambda=1;)").says("1,' =1\n"));
  const Scratch scratch;
  Scratch::write("caf\xE9.dft", "toplevel A; A lambda=1;");
  const auto checked = nlohmann::json::parse(run("check caf\xE9.dft --format json").out);
  CHECK(checked["models"][0]["model"] == "caf\uFFFD.dft");
  const Outcome latex =
      run("formula - --latex", "param λ = 1; param μ_a = 2; toplevel or(Ω, 泵); Ω lambda=λ; 泵 lambda=μ_a;");
  CHECK(std::ranges::all_of(latex.out, [](char byte) { return static_cast<signed char>(byte) > 0; }));
  CHECK((latex.says("{\\lambda}") && latex.says("\\text{${\\mu}$\\_a}") && latex.says("U+6CF5")));
}

TEST_CASE("a PDF page stays within what its readers can measure") {
  const Scratch scratch;
  REQUIRE(run("draw - --expand --depth 3 -o wide.pdf", "toplevel or(X[*]); X[i in 1..250] lambda=i*1e-6;")
              .status == 0);
  const std::string pdf = read_text("wide.pdf");
  CHECK(std::stod(pdf.substr(pdf.find("/MediaBox [ 0 0 ") + 16)) == 14400);
}

TEST_CASE("a sweep of a model without time gives its probability") {
  const std::vector<Row> rows =
      run("sweep - --over k=2,3 --format csv", "param k = 2; toplevel atleast(k, X[*]); X[1..4] prob=0.01;")
          .rows();
  CHECK((relative_error(rows.at(0).at("unreliability"), "0.00059203") < 1e-12 &&
         relative_error(rows.at(1).at("unreliability"), "3.97e-6") < 1e-12));
  CHECK(run("sweep - --over r=0,2 --format csv", "param r = 0; toplevel A; A lambda=r;")
            .rows()
            .at(1)
            .at("mttf") == "0.5");
}

TEST_CASE("a plot has the first tooth of a saw, however late it comes") {
  double peak = 0;
  for (const Row& row : run("plot - --as dft --label U --format csv --time 1e6",
                            "toplevel A; A unavailability=periodic_test(1e-3, 24, 1000, time);")
                            .rows())
    peak = std::max(peak, std::stod(row.at("U")));
  CHECK(peak == 0.632121);  // 1 - 1/e, in the six digits that a plot writes.
}

TEST_CASE("a plot shows the saw of a tested system, whatever its steps") {
  const auto extremes = [](const std::string& model, const std::string& options) {
    const Outcome outcome = run("plot - --as dft --label U --format csv " + options, model);
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    const std::vector<Row> rows = outcome.rows();
    // In the last tenth, so that the whole saw is seen to be there.
    std::vector<double> values;
    for (const Row& row : rows) {
      if (std::stod(row.at("time")) > 0.9 * std::stod(rows.back().at("time")))
        values.push_back(std::stod(row.at("U")));
    }
    return std::ranges::minmax(values);
  };
  const std::string state = "--measure unavailability --time ";
  for (const auto& [law, options, period] : std::vector<std::tuple<std::string, std::string, double>>{
           {"lambda=2e-6; T = insp(500, V)", state + "200000", 500},
           {"lambda=2e-6; T = insp(730, V)", state + "175200", 730},
           {"lambda=2e-6; T = insp(1, V)", state + "400000 --log-x", 1},
           {"unavailability=periodic_test(2e-6, 500, 500, time)", "--time 200000", 500},
           {"unavailability=1-exp(-2e-6*((time+1000)%500))", "--time 200000", 500}}) {
    CAPTURE(law);
    const auto [least, most] = extremes("toplevel V; V " + law + ';', options);
    CHECK(relative_error(most, -std::expm1(-2e-6 * period)) < 1e-5);
    CHECK(least < most * 1e-4);
  }
}

}  // namespace failtime::test

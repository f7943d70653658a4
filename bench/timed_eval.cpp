// Takes the arguments of `failtime eval` for one measure, and prints as JSON the processor time that
// loading and solving take inside the process. The value is the minimum over orders, as in Storm.

#include <fmt/core.h>

#include <ctime>
#include <fstream>
#include <sstream>

#include "cli/loading.h"
#include "cli/values.h"
#include "report/json.h"

namespace {

using namespace failtime;

constexpr int kMostRuns = 3;
constexpr double kLongSeconds = 0.3;

double processor_seconds() {
  timespec now{};
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
}

double resident_megabytes(std::string_view field) {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word;) {
    if (word == field) status >> kilobytes;
  }
  return kilobytes / 1024;
}

eval::Evaluation solve(const std::string& path, const cli::Options& options, std::istream& in) {
  Limits limits;
  limits.seconds = options.timeout;
  const Budget budget(limits);
  return eval::evaluate(cli::ModelFile(path, options, in, budget).instantiate(budget).system,
                        cli::read_request(options), budget);
}

void measure(const cli::Options& options, report::json::Object& result) {
  std::istringstream warm_up("toplevel A; A lambda=1;");
  (void)solve("-", options, warm_up);
  const double before = resident_megabytes("VmRSS:");
  eval::Evaluation evaluation;
  double fastest = HUGE_VAL;
  double total = 0;
  for (int run = 0; run < kMostRuns && total < kLongSeconds; ++run) {
    const double started = processor_seconds();
    evaluation = solve(options.models.front(), options, warm_up);
    const double seconds = processor_seconds() - started;
    fastest = std::min(fastest, seconds);
    total += seconds;
  }
  const eval::Value& least =
      options.mttf ? evaluation.mttf->worst : evaluation.points.front().odds.best.unreliability;
  const eval::Value& most =
      options.mttf ? evaluation.mttf->best : evaluation.points.front().odds.worst.unreliability;
  const double peak = resident_megabytes("VmHWM:");
  result.add("status", evaluation.has_bounds() ? "\"bounds\"" : "\"solved\"")
      .add("seconds", fmt::format("{}", fastest));
  result.add("value", report::json::string(least.text(15)));
  result.add("peak_megabytes", fmt::format("{}", peak))
      .add("grown_megabytes", fmt::format("{}", peak - before));
  if (least.wide() != most.wide()) result.add("note", report::json::string("up to " + most.text(15)));
}

}  // namespace

int main(int argc, char** argv) try {
  const auto parsed = cli::parse_arguments(std::vector<std::string>(argv + 1, argv + argc));
  report::json::Object result;
  try {
    measure(std::get<cli::Options>(parsed), result);
  } catch (const Refusal& refusal) {
    result.add("status", refusal.cause() == Refusal::Cause::Limit ? "\"timeout\"" : "\"refused\"");
    result.add("note", report::json::string(refusal.what()));
  }
  fmt::print("{}\n", result.in_one_line());
  return 0;
} catch (const std::exception& problem) {
  std::fputs(problem.what(), stderr);
  return 2;
}

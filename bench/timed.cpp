// Takes the arguments of `failtime eval` for one measure, or of `failtime equiv`, and prints as JSON the
// processor time that loading and solving take inside the process. A value is the minimum over orders, as in
// Storm.

#include <fmt/format.h>

#include <ctime>
#include <fstream>
#include <sstream>

#include "api/evaluation.h"
#include "cli/values.h"
#include "equiv/compare.h"
#include "formats/model_file.h"
#include "report/json.h"

namespace {

using namespace failtime;

constexpr const char* kWarmUp = "toplevel A; A lambda=1;";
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

Budget budget_for(const cli::Options& options) {
  Limits limits;
  limits.seconds = options.timeout;
  return Budget(limits);
}

eval::Evaluation solve(const std::string& path, const cli::Options& options) {
  std::istringstream warm_up(kWarmUp);
  const Budget budget = budget_for(options);
  return eval::evaluate(formats::ModelFile(formats::read_texts(std::array{path}, &warm_up), {}, budget)
                            .instantiate(budget)
                            .system,
                        api::request_of(cli::read_measures(options)), budget);
}

equiv::Comparison compare(const std::string& first, const std::string& second, const cli::Options& options) {
  const Budget budget = budget_for(options);
  const auto load = [&](const std::string& path) {
    std::istringstream warm_up(kWarmUp);
    return formats::ModelFile(formats::read_texts(std::array{path}, &warm_up), {}, budget)
        .instantiate(budget)
        .system;
  };
  return equiv::compare(load(first), load(second), {}, budget);
}

template <class Job>
double least_seconds(Job job) {
  double fastest = HUGE_VAL;
  double total = 0;
  for (int run = 0; run < kMostRuns && total < kLongSeconds; ++run) {
    const double started = processor_seconds();
    job();
    const double seconds = processor_seconds() - started;
    fastest = std::min(fastest, seconds);
    total += seconds;
  }
  return fastest;
}

void measure_equiv(const cli::Options& options, report::json::Object& result) {
  (void)compare("-", "-", options);
  equiv::Comparison comparison;
  const double fastest =
      least_seconds([&] { comparison = compare(options.models[0], options.models[1], options); });
  constexpr std::array kVerdicts = {"equivalent", "different", "unknown"};
  const bool is_long = comparison.counterexample && !comparison.counterexample->is_shortest;
  result.add("status", report::json::string(kVerdicts.at(static_cast<std::size_t>(comparison.verdict))));
  result.add("seconds", fmt::format("{}", fastest));
  result.add("note", report::json::string(is_long ? "not known to be shortest" : comparison.method));
}

void measure_eval(const cli::Options& options, report::json::Object& result) {
  (void)solve("-", options);
  const double before = resident_megabytes("VmRSS:");
  eval::Evaluation evaluation;
  const double fastest = least_seconds([&] { evaluation = solve(options.models.front(), options); });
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
    const auto& options = std::get<cli::Options>(parsed);
    (options.command == cli::Command::Equiv ? measure_equiv : measure_eval)(options, result);
  } catch (const EngineError& refusal) {
    result.add("status", !refusal.is_bad_input() ? "\"timeout\"" : "\"refused\"");
    result.add("note", report::json::string(refusal.what()));
  }
  fmt::print("{}\n", result.in_one_line());
  return 0;
} catch (const std::exception& problem) {
  std::fputs(problem.what(), stderr);
  return 2;
}

#include "eval/simulation/checkpoint.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <filesystem>
#include <sstream>

#include "base/files.h"
#include "eval/simulation/checkpoint_hash.h"

// A checkpoint is text: a line with its format, one with a hash of the job, one for each run with its key,
// its count of samples and its sums, and one with a checksum of all that. Format 1 has no keys. Its runs are
// read in their order, and are written with `kNoKey` until the simulation has come to them.

namespace failtime::eval::sim {
namespace {

constexpr std::string_view kFormatLine = "failtime checkpoint 2\n",
                           kFirstFormatLine = "failtime checkpoint 1\n";
constexpr std::string_view kNoKey = "-";
constexpr double kSecondsBetweenSaves = 1;

std::optional<Progress> read_run(std::istream& words) {
  Progress run;
  if (!(words >> run.samples)) return std::nullopt;
  for (std::string word; words >> word;) {
    const char* last = word.data() + word.size();
    const auto [stop, problem] = std::from_chars(word.data(), last, run.sums.emplace_back());
    if (stop != last || problem == std::errc::invalid_argument || run.sums.back() < 0) return std::nullopt;
  }
  return run;
}

Journal read_journal(const std::string& path, std::string_view text, const std::string& job_line) {
  const std::string hint = "it is left as it is; remove it, or name another file, to start afresh";
  const bool has_keys = text.starts_with(kFormatLine);
  if (!has_keys && !text.starts_with(kFirstFormatLine))
    throw bad_input(fmt::format("'{}' is not a checkpoint that this version can read", path), hint);
  const auto damaged = [&] { return bad_input(fmt::format("the checkpoint '{}' is damaged", path), hint); };
  const std::size_t end = text.rfind("end ");
  if (end == std::string_view::npos ||
      text.substr(end) != fmt::format("end {}\n", checksum_of(text.substr(0, end))))
    throw damaged();
  const std::string_view body = text.substr(0, end).substr(text.find('\n') + 1);
  if (!body.starts_with(job_line))
    throw bad_input(fmt::format("the checkpoint '{}' is of another model, or of other options", path), hint);
  Journal journal;
  std::istringstream lines{std::string(body.substr(job_line.size()))};
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    words.imbue(std::locale::classic());
    std::string key(kNoKey);
    if (has_keys) words >> key;
    const std::optional<Progress> run = read_run(words);
    if (!run) throw damaged();
    Progress& kept = key == kNoKey ? journal.keyless.emplace_back() : journal.runs[key];
    kept = *run;
  }
  return journal;
}

std::string text_of_journal(const Journal& journal, const std::string& job_line) {
  std::string body = std::string(kFormatLine) + job_line;
  const auto add = [&body](std::string_view key, const Progress& run) {
    body += fmt::format("{} {} {}\n", key, run.samples, fmt::join(run.sums, " "));
  };
  for (const auto& [key, run] : journal.runs) add(key, run);
  for (const Progress& run : journal.keyless) add(kNoKey, run);
  return fmt::format("{}end {}\n", body, checksum_of(body));
}

}  // namespace

Journal open_checkpoint(const std::string& path, const System& system, const Request& request,
                        const Budget& budget) {
  const Communicator& communicator = budget.communicator();
  const std::string job_line = fmt::format("job {}\n", hash_of_job(system, request));
  std::string text = communicator.rank == 0 && std::filesystem::exists(path) ? read_file(path) : "";
  if (communicator.size > 1) text = communicator.exchange(text).front();
  Journal journal = text.empty() ? Journal() : read_journal(path, text, job_line);
  journal.identify = hash_of_part;
  if (communicator.rank > 0) return journal;
  journal.keep = [path, job_line, &budget, next = kSecondsBetweenSaves](const Journal& now,
                                                                        bool is_last) mutable {
    if (!is_last && budget.elapsed() < next) return;
    next = budget.elapsed() + kSecondsBetweenSaves;
    write_file(path, text_of_journal(now, job_line));
  };
  return journal;
}

}  // namespace failtime::eval::sim

#include "io/checkpoint.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/crc.hpp>
#include <charconv>
#include <filesystem>
#include <sstream>

#include "io/files.h"
#include "parser/text.h"

// A checkpoint is text: a line with its format, one with a checksum of the job, one for each run with its
// count of samples and its sums, and one with a checksum of all that. A change to what a seed draws needs a
// new format.

namespace failtime::io {
namespace {

using eval::sim::Progress;

constexpr std::string_view kFormatLine = "failtime checkpoint 1\n";
constexpr double kSecondsBetweenSaves = 1;

std::string checksum_of(std::string_view text) {
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true> crc;
  crc.process_bytes(text.data(), text.size());
  return fmt::format("{:016x}", crc.checksum());
}

std::string spell_law(const Lifetime& lifetime) {
  std::string text = fmt::format("{} {} {} {}", describe_life(lifetime, 40), describe_dormancy(lifetime, 40),
                                 lifetime.alarm, lifetime.is_inspected);
  for (const Law& law : {lifetime.life, lifetime.dormant.value_or(Law())}) {
    if (const auto* table = std::get_if<law::Table>(&law)) {
      for (const auto& [time, failed] : table->rows)
        text += fmt::format(" {}:{}", time.text(40), failed.text(40));
    }
  }
  if (const Process* process = process_of(lifetime)) {
    text += fmt::format(" {}", fmt::join(process->down, ""));
    for (const auto& [from, to, rate] : process->moves)
      text += fmt::format(" {}>{}:{}", from, to, process->rates[rate].text(40));
  }
  return text;
}

std::string spell_argument(const System& system, NodeId id) {
  if (system.kind(id) == Kind::Dependency) return system.probability(id).text(40);
  if (system.kind(id) == Kind::Inspection)
    return fmt::format("{} {}", system.schedule(id).phases, system.schedule(id).value.text(40));
  if (system.kind(id) != Kind::Connects) return std::to_string(system[id].argument);
  const auto& [network, sources, targets] = system.connection(id);
  std::string text = fmt::format("{} from {} to {}", fmt::join(network->vertices, ","),
                                 fmt::join(sources, ","), fmt::join(targets, ","));
  for (const auto& [from, to, input, is_two_way] : network->links)
    text += fmt::format(" {},{},{},{}", from, to, input, is_two_way);
  return text;
}

/// Of all that the result depends on. Names, comments and the layout of the file are not part of that.
std::string job_line(const System& system, const eval::sim::Request& request) {
  std::string text = fmt::format("{} {} {} {} {} {} {} {} {} {}", request.mttf, request.availability,
                                 request.samples.value_or(0), request.relative_error.value_or(0),
                                 request.confidence, request.seed, static_cast<int>(request.method),
                                 request.is_plain, request.wants_curve, index_of(system.top()));
  for (const eval::Time& time : request.times) text += time ? ' ' + time->text(40) : " inf";
  for (const Lifetime& lifetime : system.lifetimes()) text += '\n' + spell_law(lifetime);
  for (const NodeId id : system.ids()) {
    text += fmt::format("\n{} {} {} {}", noun(system.kind(id)), static_cast<int>(system.kind(id)),
                        system[id].exclusive, spell_argument(system, id));
    for (const NodeId input : system.inputs(id)) text += fmt::format(" {}", index_of(input));
  }
  return fmt::format("job {}\n", checksum_of(text));
}

std::vector<Progress> read_runs(const std::string& path, std::string_view text, const std::string& head) {
  const std::string hint = "it is left as it is; remove it, or name another file, to start afresh";
  if (!text.starts_with(kFormatLine))
    throw bad_input(fmt::format("'{}' is not a checkpoint that this version can read", path), hint);
  const auto damaged = [&] { return bad_input(fmt::format("the checkpoint '{}' is damaged", path), hint); };
  const std::size_t end = text.rfind("end ");
  if (end == std::string_view::npos ||
      text.substr(end) != fmt::format("end {}\n", checksum_of(text.substr(0, end))))
    throw damaged();
  if (!text.starts_with(head))
    throw bad_input(fmt::format("the checkpoint '{}' is of another model, or of other options", path), hint);
  std::vector<Progress> runs;
  std::istringstream lines{std::string(text.substr(head.size(), end - head.size()))};
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    Progress& run = runs.emplace_back();
    words.imbue(std::locale::classic());
    if (!(words >> run.samples)) throw damaged();
    for (std::string word; words >> word;) {
      const char* last = word.data() + word.size();
      const auto [stop, problem] = std::from_chars(word.data(), last, run.sums.emplace_back());
      if (stop != last || problem == std::errc::invalid_argument || run.sums.back() < 0) throw damaged();
    }
  }
  return runs;
}

}  // namespace

eval::sim::Journal open_checkpoint(const std::string& path, const System& system,
                                   const eval::sim::Request& request, const Budget& budget) {
  const Team& team = budget.team();
  const std::string head = std::string(kFormatLine) + job_line(system, request);
  std::string text = team.rank == 0 && std::filesystem::exists(path) ? parser::read_file(path) : "";
  if (team.size > 1) text = team.exchange(text).front();
  eval::sim::Journal journal;
  if (!text.empty()) journal.runs = read_runs(path, text, head);
  if (team.rank > 0) return journal;
  journal.keep = [path, head, &budget, next = kSecondsBetweenSaves](const std::vector<Progress>& runs,
                                                                    bool is_last) mutable {
    if (!is_last && budget.elapsed() < next) return;
    next = budget.elapsed() + kSecondsBetweenSaves;
    std::string body = head;
    for (const auto& [samples, sums] : runs) body += fmt::format("{} {}\n", samples, fmt::join(sums, " "));
    write_file(path, fmt::format("{}end {}\n", body, checksum_of(body)));
  };
  return journal;
}

}  // namespace failtime::io

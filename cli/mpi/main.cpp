// The program for `mpirun`. It alone links MPI.

#include <mpi.h>

#include <algorithm>
#include <iostream>
#include <numeric>
#include <sstream>
#include <string>
#include <vector>

#include "cli/commands.h"
#include "cli/process.h"

namespace {

using namespace failtime;

/// Each message begins with a letter that tells whether its sender is still at work, so that a process that
/// has stopped never leaves the others waiting.
constexpr char kAtWork = 'w';

std::vector<std::string> exchange_all(const std::string& own, int size) {
  const int length = static_cast<int>(own.size());
  std::vector<int> lengths(static_cast<std::size_t>(size));
  MPI_Allgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::vector<int> starts(lengths.size());
  std::exclusive_scan(lengths.begin(), lengths.end(), starts.begin(), 0);
  std::string all(static_cast<std::size_t>(starts.back() + lengths.back()), ' ');
  MPI_Allgatherv(own.data(), length, MPI_CHAR, all.data(), lengths.data(), starts.data(), MPI_CHAR,
                 MPI_COMM_WORLD);
  std::vector<std::string> messages;
  messages.reserve(lengths.size());
  for (std::size_t i = 0; i < lengths.size(); ++i)
    messages.push_back(all.substr(static_cast<std::size_t>(starts[i]), static_cast<std::size_t>(lengths[i])));
  return messages;
}

bool is_at_work(const std::string& message) { return message.front() == kAtWork; }

/// Processes share the work only if all were given the same command, and it is one that can be shared. In a
/// task farm, each does its own.
bool is_shared_work(const std::vector<std::string>& arguments, int size) {
  std::string own;
  for (const std::string& argument : arguments) (own += argument) += '\0';
  const std::vector<std::string> all = exchange_all(own, size);
  return std::ranges::count(all, own) == size && !arguments.empty() && cli::can_share_work(arguments.front());
}

int run_alone(const std::vector<std::string>& arguments) {
  cli::Console console(std::cin, std::cout, std::cerr);
  cli::stop_on_signals(console);
  return static_cast<int>(cli::run(arguments, console));
}

int run_on_ranks(const std::vector<std::string>& arguments, int rank, int size) {
  std::ostringstream text;
  if (rank == 0 && std::ranges::count(arguments, "-") > 0) text << std::cin.rdbuf();
  std::istringstream in(exchange_all(text.str(), size).front());
  std::ostringstream out;
  std::ostringstream err;
  cli::Console console(in, rank == 0 ? std::cout : out, rank == 0 ? std::cerr : err);
  cli::stop_on_signals(console);
  bool was_left = false;
  const auto exchange = [&](const std::string& own) {
    std::vector<std::string> messages = exchange_all(kAtWork + own, size);
    was_left = !std::ranges::all_of(messages, is_at_work);
    // The process that stopped has the message.
    if (was_left) throw api::Error(api::Error::Cause::Limit, {});
    for (std::string& message : messages) message.erase(0, 1);
    return messages;
  };
  int status = static_cast<int>(cli::run(
      arguments, console, {static_cast<std::size_t>(rank), static_cast<std::size_t>(size), exchange}));

  const std::string farewell = was_left || status == 0 ? "0" : std::to_string(status) + err.str();
  std::vector<std::string> farewells = exchange_all(farewell, size);
  while (std::ranges::any_of(farewells, is_at_work)) farewells = exchange_all(farewell, size);
  const auto cause = std::ranges::find_if(farewells, [](const std::string& each) { return each != "0"; });
  if (was_left && cause != farewells.end()) {
    if (rank == 0) std::cerr << cause->substr(1);
    status = cause->front() - '0';
  }
  // All end alike, but only once the first has said why: `mpirun` stops the rest at the first failure.
  return exchange_all(std::to_string(status), size).front().front() - '0';
}

}  // namespace

int main(int argc, char** argv) try {
  int support = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &support);
  if (support < MPI_THREAD_FUNNELED) throw std::runtime_error("this MPI library cannot run beside threads");
  int rank = 0;
  int size = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const int status =
      is_shared_work(arguments, size) ? run_on_ranks(arguments, rank, size) : run_alone(arguments);
  MPI_Finalize();
  return status;
} catch (const std::exception& problem) {
  std::cerr << "failtime: error: " << problem.what() << '\n';
  return static_cast<int>(cli::Status::Limit);
}

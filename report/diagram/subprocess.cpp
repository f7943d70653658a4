#include "report/diagram/subprocess.h"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>
#include <thread>

#include "base/diagnostics.h"

namespace failtime::report {
namespace {

/// A file in memory: unlike a pipe it never fills up, and unlike one on a disk it needs no folder.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes = {}) : descriptor_(memfd_create("failtime", MFD_CLOEXEC)) {
    if (descriptor_ < 0 || pwrite(descriptor_, bytes.data(), bytes.size(), 0) != std::ssize(bytes))
      throw std::system_error(errno, std::generic_category());
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] std::string bytes() const {
    std::string all(static_cast<std::size_t>(lseek(descriptor_, 0, SEEK_END)), ' ');
    if (pread(descriptor_, all.data(), all.size(), 0) != std::ssize(all))
      throw std::system_error(errno, std::generic_category());
    return all;
  }

 private:
  int descriptor_;
};

/// A host program that ignores SIGCHLD leaves no status, and the output must then speak for itself.
bool succeeds(pid_t child, const Budget& budget) {
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    try {
      budget.check_time();
    } catch (const EngineError&) {
      kill(child, SIGKILL);
      waitpid(child, nullptr, 0);
      throw;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return status == 0;
}

}  // namespace

std::optional<std::string> run_filter(std::vector<std::string> command, const std::string& input,
                                      const Budget& budget) {
  const std::array<MemoryFile, 3> streams = {MemoryFile(input), MemoryFile(), MemoryFile()};
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) arguments[i] = command[i].data();
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  for (std::size_t i = 0; i < streams.size(); ++i)
    posix_spawn_file_actions_adddup2(&actions, streams[i].descriptor(), static_cast<int>(i));
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, command.front().c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) return std::nullopt;
  if (error != 0)
    throw limit_reached(
        fmt::format("cannot run '{}': {}", command.front(), std::generic_category().message(error)));
  if (succeeds(child, budget)) return streams[1].bytes();
  budget.check_time();
  const std::string complaint = streams[2].bytes();
  throw limit_reached(
      fmt::format("'{}' failed: {}", command.front(), complaint.substr(0, complaint.find('\n'))));
}

}  // namespace failtime::report

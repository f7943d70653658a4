#include "io/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "core/diagnostics.h"

namespace failtime::io {
namespace {

namespace fs = std::filesystem;

Refusal cannot_write(const std::string& path, int error) {
  return bad_input(fmt::format("cannot write '{}': {}", path, std::generic_category().message(error)),
                   "nothing was changed there");
}

/// Returns an error number, or 0. Closes the file.
int write_and_close(int file, std::string_view bytes, bool to_disk) {
  int error = 0;
  while (error == 0 && !bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    if (written < 0 && errno != EINTR) error = errno;
  }
  if (error == 0 && to_disk && fsync(file) != 0) error = errno;
  return close(file) != 0 && error == 0 ? errno : error;
}

/// The new file is complete before it takes the old one's name.
int replace_file(const fs::path& target, std::string_view bytes, const struct stat* old) {
  static std::atomic<unsigned> drafts = 0;
  const fs::path draft = target.parent_path() / fmt::format(".failtime-{}-{}.tmp", getpid(), drafts++);
  unlink(draft.c_str());  // Left by a killed process that had the same number.
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) return errno;
  if (old) fchmod(file, old->st_mode & 0777U);
  int error = write_and_close(file, bytes, true);
  if (error == 0 && rename(draft.c_str(), target.c_str()) != 0) error = errno;
  if (error != 0) unlink(draft.c_str());
  return error;
}

}  // namespace

void check_destination(const std::string& path, std::span<const std::string> inputs) {
  std::error_code absent;
  for (const std::string& input : inputs) {
    if (fs::equivalent(path, input, absent))
      throw bad_input(fmt::format("'{}' is an input, and would be overwritten", path), "choose another name");
  }
  if (fs::is_directory(path, absent)) throw cannot_write(path, EISDIR);
  const fs::path folder = fs::path(path).has_parent_path() ? fs::path(path).parent_path() : ".";
  if (access(fs::exists(path, absent) ? path.c_str() : folder.c_str(), W_OK) != 0)
    throw cannot_write(path, errno);
}

void write_file(const std::string& path, std::string_view bytes) {
  struct stat old{};
  const bool exists = stat(path.c_str(), &old) == 0;
  int error = 0;
  if (exists && !S_ISREG(old.st_mode)) {  // A device or a pipe is written to, not replaced.
    const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    error = file < 0 ? errno : write_and_close(file, bytes, false);
  } else {
    error = replace_file(exists ? fs::canonical(path) : fs::path(path), bytes, exists ? &old : nullptr);
  }
  if (error != 0) throw cannot_write(path, error);
}

}  // namespace failtime::io

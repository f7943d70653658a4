#include "io/files.h"

#include <fcntl.h>
#include <fmt/format.h>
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

/// Returns an error number, or 0.
int write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return 0;
}

int error_of(int result) { return result == 0 ? 0 : errno; }

/// The draft gets its name only once it is complete, where the file system can do that, so that a kill
/// leaves nothing behind.
int write_draft(const fs::path& draft, std::string_view bytes, const struct stat* old) {
  const int nameless = access("/proc/self/fd", F_OK) == 0
                           ? open(draft.parent_path().c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666)
                           : -1;
  const int file =
      nameless >= 0 ? nameless : open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) return errno;
  if (old) fchmod(file, old->st_mode & 0777U);
  int error = write_all(file, bytes);
  if (error == 0) error = error_of(fsync(file));
  if (error == 0 && nameless >= 0)
    error = error_of(linkat(AT_FDCWD, fmt::format("/proc/self/fd/{}", file).c_str(), AT_FDCWD, draft.c_str(),
                            AT_SYMLINK_FOLLOW));
  const int closing = error_of(close(file));
  return error != 0 ? error : closing;
}

int replace_file(const fs::path& target, std::string_view bytes, const struct stat* old) {
  static std::atomic<unsigned> drafts = 0;
  const fs::path draft =
      fs::absolute(target).parent_path() / fmt::format(".failtime-{}-{}.tmp", getpid(), drafts++);
  unlink(draft.c_str());  // Left by a killed process that had the same number.
  int error = write_draft(draft, bytes, old);
  if (error == 0) error = error_of(rename(draft.c_str(), target.c_str()));
  if (error != 0) unlink(draft.c_str());
  return error;
}

}  // namespace

void check_not_among(const std::string& path, std::span<const std::string> inputs) {
  std::error_code absent;
  for (const std::string& input : inputs) {
    if (fs::equivalent(path, input, absent))
      throw bad_input(fmt::format("'{}' is an input, and would be overwritten", path), "choose another name");
  }
}

void check_writable(const std::string& path) {
  std::error_code absent;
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
    error = file < 0 ? errno : write_all(file, bytes);
    if (file >= 0) close(file);
  } else {
    error = replace_file(exists ? fs::canonical(path) : fs::path(path), bytes, exists ? &old : nullptr);
  }
  if (error != 0) throw cannot_write(path, error);
}

}  // namespace failtime::io

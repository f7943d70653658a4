#include "base/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
#include <filesystem>
#include <fstream>
#include <optional>
#include <system_error>

#include "base/diagnostics.h"
#include "base/limits.h"

// The functions that return an `int` return an error number, or 0.

namespace failtime {
namespace {

EngineError too_large(std::string_view name) {
  return limit_reached(fmt::format("'{}' is larger than {} MB", name, kLargestFile >> 20U),
                       "write repeated parts as families");
}

namespace fs = std::filesystem;

EngineError cannot_write(const std::string& path, int error, bool is_untouched = true) {
  return bad_input(fmt::format("cannot write '{}': {}", path, std::generic_category().message(error)),
                   is_untouched ? "nothing was changed there" : "a part may have been written");
}

int error_of(int result) { return result == 0 ? 0 : errno; }

int write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return 0;
}

/// Where a path leads, through all its links.
struct Destination {
  fs::path path;                  ///< It need not exist.
  std::optional<int> descriptor;  ///< If it names one that this process has open, as /dev/stdout does.
};

Destination follow_links(const std::string& name) {
  constexpr int kMostLinks = 40;
  std::error_code absent;
  fs::path path = fs::absolute(name, absent);
  for (int links = 0; links < kMostLinks; ++links) {
    if (fs::equivalent(path.parent_path(), "/proc/self/fd", absent)) {
      const std::string number = path.filename().string();
      int descriptor = -1;
      (void)std::from_chars(number.data(), number.data() + number.size(), descriptor);
      return {path, descriptor};
    }
    if (!fs::is_symlink(path, absent)) return {path, std::nullopt};
    path = path.parent_path() / fs::read_symlink(path, absent);
  }
  throw cannot_write(name, ELOOP);
}

/// Access lists are extended attributes. A new file gets the label of SELinux by itself.
bool has_own_attributes(int file) {
  constexpr ssize_t kLabelAlone = sizeof "security.selinux";
  const ssize_t size = flistxattr(file, nullptr, 0);
  return size > 0 && (size != kLabelAlone || fgetxattr(file, "security.selinux", nullptr, 0) < 0);
}

int take_over_rights(int file, const struct stat& old) {
  struct stat own{};
  if (fstat(file, &own) != 0) return errno;
  if ((own.st_uid != old.st_uid || own.st_gid != old.st_gid) && fchown(file, old.st_uid, old.st_gid) != 0)
    return EPERM;
  (void)fchmod(file, old.st_mode & 0777U);
  return 0;
}

/// The draft gets its name only once it is complete, where the file system can do that, so that a kill
/// leaves nothing behind.
int write_draft(const fs::path& draft, std::string_view bytes, const struct stat* old) {
  const int nameless = access("/proc/self/fd", F_OK) == 0
                           ? open(draft.parent_path().c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666)
                           : -1;
  const int file =
      nameless >= 0 ? nameless : open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) return errno;
  int error = old ? take_over_rights(file, *old) : 0;
  if (error == 0) error = write_all(file, bytes);
  if (error == 0) error = error_of(fsync(file));
  if (error == 0 && nameless >= 0)
    error = error_of(linkat(AT_FDCWD, fmt::format("/proc/self/fd/{}", file).c_str(), AT_FDCWD, draft.c_str(),
                            AT_SYMLINK_FOLLOW));
  const int closing = error_of(close(file));
  return error != 0 ? error : closing;
}

int replace_file(const fs::path& target, std::string_view bytes, const struct stat* old) {
  static std::atomic<unsigned> drafts = 0;
  const fs::path draft = target.parent_path() / fmt::format(".failtime-{}-{}.tmp", getpid(), drafts++);
  unlink(draft.c_str());  // Left by a killed process that had the same number.
  int error = write_draft(draft, bytes, old);
  if (error == 0) error = error_of(rename(draft.c_str(), target.c_str()));
  if (error != 0) unlink(draft.c_str());
  return error;
}

/// So that a full disk, a quota or `ulimit -f` is met before the first old byte is lost.
int reserve(int file, off_t old_size, std::size_t size) {
  if (rlimit cap{}; getrlimit(RLIMIT_FSIZE, &cap) == 0 && size > cap.rlim_cur) return EFBIG;
  const off_t growth = static_cast<off_t>(size) - old_size;
  const int error = growth > 0 ? posix_fallocate(file, old_size, growth) : 0;
  return error != 0 && ftruncate(file, old_size) != 0 ? errno : error;
}

class OpenFile {
 public:
  explicit OpenFile(const std::string& path) : number_(open(path.c_str(), O_WRONLY | O_CLOEXEC)) {}
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() {
    if (number_ >= 0) close(number_);
  }
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

void stream_to(int file, const std::string& path, std::string_view bytes) {
  if (const int error = write_all(file, bytes); error != 0) throw cannot_write(path, error, false);
}

/// A new file takes the place of the old one where nobody could tell. Otherwise the old one is written over.
void write_over(int file, const struct stat& old, const std::string& path, const fs::path& target,
                std::string_view bytes) {
  int error = old.st_nlink == 1 && !has_own_attributes(file) ? replace_file(target, bytes, &old) : EPERM;
  if (error == 0) return;
  // The last is the answer for a file that is mounted by itself, as in a container.
  if (error == EPERM || error == EACCES || error == EROFS || error == EBUSY)
    error = reserve(file, old.st_size, bytes.size());
  if (error != 0) throw cannot_write(path, error);
  stream_to(file, path, bytes);
  if (ftruncate(file, static_cast<off_t>(bytes.size())) != 0 || fsync(file) != 0)
    throw cannot_write(path, errno, false);
}

}  // namespace

std::string read_stream(std::istream& stream, std::string_view name) {
  constexpr std::size_t kFirstRead = 8192;
  std::string bytes;
  while (stream) {
    const std::size_t filled = bytes.size();
    if (filled >= kLargestFile) throw too_large(name);
    bytes.resize(std::max(kFirstRead, 2 * filled));
    stream.read(&bytes[filled], static_cast<std::streamsize>(bytes.size() - filled));
    bytes.resize(filled + static_cast<std::size_t>(stream.gcount()));
  }
  if (stream.bad()) throw bad_input(fmt::format("cannot read '{}' to its end", name));
  return bytes;
}

std::string read_file(const std::filesystem::path& path, const Sources& sources, Span asked_at) {
  if (std::optional<std::string> text = sources.provided(path.string())) return std::move(*text);
  std::error_code problem;
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    problem.assign(errno, std::generic_category());
  } else if (std::filesystem::is_directory(path, problem)) {
    problem = std::make_error_code(std::errc::is_a_directory);
  } else {
    if (const std::uintmax_t size = std::filesystem::file_size(path, problem);
        !problem && size >= kLargestFile)
      throw too_large(path.string());
    return read_stream(file, path.string());
  }
  throw bad_input(
      fmt::format("cannot read '{}': {}", path.string(), problem.message()),
      asked_at.file == Span::kNoFile ? "check the path" : "the path is relative to the file that names it",
      sources.locate(asked_at));
}

void check_not_among(const std::string& path, std::span<const std::string> inputs) {
  std::error_code absent;
  for (const std::string& input : inputs) {
    if (fs::equivalent(path, input, absent))
      throw bad_input(fmt::format("'{}' is an input, and would be overwritten", path), "choose another name");
  }
}

void check_writable(const std::string& path) {
  const auto [target, descriptor] = follow_links(path);
  if (descriptor) {
    const int flags = fcntl(*descriptor, F_GETFL);
    if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY) throw cannot_write(path, EBADF);
    return;
  }
  std::error_code absent;
  if (fs::is_directory(path, absent)) throw cannot_write(path, EISDIR);
  if (access(fs::exists(path, absent) ? path.c_str() : target.parent_path().c_str(), W_OK) != 0)
    throw cannot_write(path, errno);
}

bool is_stream(const std::string& path) {
  std::error_code absent;
  return follow_links(path).descriptor || (fs::exists(path, absent) && !fs::is_regular_file(path, absent));
}

void write_file(const std::string& path, std::string_view bytes) {
  const auto [target, descriptor] = follow_links(path);
  if (descriptor) {  // Opened anew, it would lose its position, and `>>` its meaning.
    stream_to(*descriptor, path, bytes);
    return;
  }
  const OpenFile file(path);
  struct stat old{};
  if (file.number() < 0 || fstat(file.number(), &old) != 0) {
    const int error = errno == ENOENT ? replace_file(target, bytes, nullptr) : errno;
    if (error != 0) throw cannot_write(path, error);
  } else if (S_ISREG(old.st_mode)) {
    write_over(file.number(), old, path, target, bytes);
  } else {
    stream_to(file.number(), path, bytes);
  }
}

}  // namespace failtime

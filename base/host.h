#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>

// What the machine, a batch system, a service manager or a container lets this process use.

namespace failtime {

/// The least of the limits of the process's control groups and of their parents.
struct ControlGroupLimits {
  std::optional<std::size_t> bytes;
  std::optional<unsigned> cores;  ///< A quota of processor time, rounded up.
};

/// `root` holds `proc` and `sys`.
[[nodiscard]] ControlGroupLimits read_control_groups(const std::filesystem::path& root = "/");

[[nodiscard]] std::size_t resident_bytes();
/// The least of what is free, and of what its control groups and `ulimit -v` allow.
[[nodiscard]] std::size_t usable_bytes();
/// Those that its affinity and its control groups allow.
[[nodiscard]] unsigned usable_cores();

}  // namespace failtime

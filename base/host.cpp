#include "base/host.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <thread>

namespace failtime {
namespace {

std::size_t page_size() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

/// "No limit" is `max` or -1, and neither is taken for a number here.
void apply_group(const std::filesystem::path& folder, ControlGroupLimits& limits) {
  for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
    if (std::size_t bytes = 0; std::ifstream(folder / file) >> bytes)
      limits.bytes = std::min(limits.bytes.value_or(bytes), bytes);
  }
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(std::ifstream(folder / "cpu.max") >> quota >> period) &&
      std::ifstream(folder / "cpu.cfs_quota_us") >> quota)
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  if (quota <= 0 || period <= 0) return;
  const auto cores = static_cast<unsigned>((quota + period - 1) / period);
  limits.cores = std::min(limits.cores.value_or(cores), cores);
}

const ControlGroupLimits& own_control_groups() {
  static const ControlGroupLimits limits = read_control_groups();
  return limits;
}

}  // namespace

ControlGroupLimits read_control_groups(const std::filesystem::path& root) {
  ControlGroupLimits limits;
  std::ifstream groups(root / "proc/self/cgroup");
  // Each line is NUMBER:CONTROLLERS:PATH, and version 2 names no controllers.
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    const std::string listed = ',' + controllers + ',';
    if (!controllers.empty() && listed.find(",memory,") == std::string::npos &&
        listed.find(",cpu,") == std::string::npos)
      continue;
    // A container may see its own group as the root, so that is read too.
    std::filesystem::path folder = root / "sys/fs/cgroup" / controllers;
    apply_group(folder, limits);
    for (const std::filesystem::path& part : std::filesystem::path(path).relative_path())
      apply_group(folder /= part, limits);
  }
  return limits;
}

std::size_t resident_bytes() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * page_size();
}

std::size_t usable_bytes() {
  std::size_t usable = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * page_size();
  std::ifstream meminfo("/proc/meminfo");
  for (std::string word; meminfo >> word;) {
    std::size_t kilobytes = 0;
    if (word == "MemAvailable:" && meminfo >> kilobytes) usable = kilobytes * 1024 + resident_bytes();
  }
  if (rlimit cap{}; getrlimit(RLIMIT_AS, &cap) == 0) usable = std::min<std::size_t>(usable, cap.rlim_cur);
  return std::min(usable, own_control_groups().bytes.value_or(usable));
}

unsigned usable_cores() {
  cpu_set_t allowed{};
  const unsigned cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                             ? static_cast<unsigned>(CPU_COUNT(&allowed))
                             : std::thread::hardware_concurrency();
  return std::max(1U, std::min(cores, own_control_groups().cores.value_or(cores)));
}

}  // namespace failtime

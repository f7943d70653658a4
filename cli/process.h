#pragma once

#include "cli/console.h"

namespace failtime::cli {

/// From now on the first Ctrl-C, or request to terminate, asks the work to stop; a second one kills the
/// process.
void stop_on_signals(Console& console);

[[nodiscard]] inline bool can_share_work(std::string_view command) {
  return command == "simulate" || command == "sweep";
}

/// In a process that `mpirun` has started beside others, becomes `failtime-mpi`, if the command can share its
/// work and that program lies beside this one. Otherwise returns whether this process must do the work
/// itself. It must, unless the first process is known to do the same: it may be one task of a farm.
[[nodiscard]] bool join_mpi_run(char** argv, Console& console);

}  // namespace failtime::cli
